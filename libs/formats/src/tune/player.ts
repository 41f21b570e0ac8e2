import { EventKind, EventTableBuilder } from '../song/events.js';
import { gmInstrument } from '../song/instrument.js';
import { createSong, type Song } from '../song/song.js';
import type { TempoChange } from '../song/timing.js';
import { type NoteLength, ticksOfLength, TUNE_STYLES, TUNE_TICKS_PER_QUARTER, type TuneStyle } from './tune.js';

/** The nearest that General MIDI has to a buzzer. */
const SQUARE_LEAD = 80;
const VIBRATOR_PROGRAM = 124;
const [MELODY, VIBRATOR] = [0, 1];
const LAST_CHANNEL = 15;

/** Plays a text ringtone, step by step, into a song. */
export class TunePlayer {
  style: TuneStyle = 'natural';
  private position = 0;
  private readonly events: EventTableBuilder;
  private readonly tempos: TempoChange[] = [];
  private vibration?: number;
  private hasVibrated = false;

  constructor(capacity: number) {
    this.events = new EventTableBuilder(capacity);
  }

  get tick(): number {
    return Math.round(this.position);
  }

  setTempo(quartersPerMinute: number): void {
    if (this.tempos.at(-1)?.tick === this.tick) this.tempos.pop();
    this.tempos.push({ tick: this.tick, microsPerQuarter: Math.round(60e6 / quartersPerMinute) });
  }

  /** A key beyond MIDI's sounds in the nearest octave that it has. A velocity of 0 is silent. */
  note(key: number, length: NoteLength, velocity: number): void {
    const duration = Math.max(1, Math.round(ticksOfLength(length) * TUNE_STYLES[this.style]));
    const playable = key > 127 ? key - 12 * Math.ceil((key - 127) / 12) : key;
    if (velocity > 0) this.events.add(this.tick, EventKind.Note, MELODY, playable, velocity, duration);
    this.rest(length);
  }

  rest(length: NoteLength): void {
    this.position += ticksOfLength(length);
  }

  vibrate(isOn: boolean): void {
    if (isOn) this.vibration ??= this.events.add(this.tick, EventKind.Note, VIBRATOR, 60, 127);
    else if (this.vibration !== undefined) {
      this.events.setDuration(this.vibration, this.tick - this.events.tickOf(this.vibration));
      this.vibration = undefined;
    }
    this.hasVibrated ||= isOn;
  }

  finish(fields: Partial<Song>): Song {
    this.vibrate(false);
    const count = this.hasVibrated ? 2 : 1;
    const parts: Song['parts'] = [
      { role: 'melodic', channel: 0, instrument: MELODY, melody: true },
      { role: 'vibrator', channel: LAST_CHANNEL, instrument: VIBRATOR },
    ];
    return createSong({
      timing: { ticksPerQuarter: TUNE_TICKS_PER_QUARTER, tempos: this.tempos, metrical: true },
      events: this.events.finish(),
      parts: parts.slice(0, count),
      instruments: [gmInstrument(SQUARE_LEAD), gmInstrument(VIBRATOR_PROGRAM, 'vibrator')].slice(0, count),
      endTick: this.tick,
      ...fields,
    });
  }
}

/** The notes of a tune's song, without its vibrations. */
export function melodyNoteCount({ events }: Song): number {
  return events.part.reduce((count, part) => count + Number(part === MELODY), 0);
}
