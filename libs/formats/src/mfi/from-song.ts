import { FormatError } from '../core/errors.js';
import { ChannelState } from '../song/channel-state.js';
import { CENTRE_14_BIT, Controller, DRUM_CHANNEL } from '../song/controllers.js';
import { EventKind, eventsOf, type SongEvent } from '../song/events.js';
import { instrumentsByRow } from '../song/notes.js';
import { lastTickOf, type Song } from '../song/song.js';
import { DEFAULT_MICROS_PER_QUARTER } from '../song/timing.js';
import { encodeText } from '../text/index.js';
import type { MfiLosses } from './codes.js';
import {
  BASE_KEYS,
  GM_BANK,
  HIGHEST_PITCH,
  MFI_TEMPO_RANGE,
  MFI_TRACKS,
  MfiCommand,
  type MfiDocument,
  type MfiEvent,
  type MfiTrack,
  OCTAVE_SHIFTS,
  Status,
  TIMEBASES,
  TRACK_ID,
  VOICES_PER_TRACK,
} from './document.js';
import { mfiWithMetadata, mfiWithRights } from './header.js';

/** A delta and a gate are one byte each. */
const MOST_TICKS = 255;
const [CENTRE, FULL] = [32, 63];
const UNHEARD_SEMITONES = 0.1;
const [CUE_START, CUE_END] = [0, 1];
/** No shift where none is needed, then the nearest. */
const SHIFT_PREFERENCE = [0, 1, 3, 2];

function messageOf(command: number, value: number, delta: number = 0): MfiEvent {
  return { kind: 'message', offset: 0, delta, status: Status.Normal, command, data: Uint8Array.of(value) };
}

const sixBits = (sevenBits: number): number => Math.min(FULL, Math.round(sevenBits / 2));

/** Collects a track's events in any order. */
class TrackDraft {
  private readonly timed: { tick: number; event: MfiEvent }[] = [];

  add(tick: number, event: MfiEvent): void {
    this.timed.push({ tick, event });
  }

  finish(): MfiTrack {
    const events: MfiEvent[] = [];
    let now = 0;
    for (const { tick, event } of this.timed.toSorted((a, b) => a.tick - b.tick)) {
      for (; tick - now > MOST_TICKS; now += MOST_TICKS) events.push(messageOf(MfiCommand.Nop, 0, MOST_TICKS));
      events.push({ ...event, delta: tick - now });
      now = tick;
    }
    return { id: TRACK_ID, offset: 0, size: 0, events };
  }
}

/** Follows a part's controllers, and sends what they come to while it sounds or as its next note starts. */
class VoiceWriter {
  roughBends = 0;
  private state = new ChannelState();
  private soundsUntil = -1;
  private readonly sent = new Map<number, number>([
    [MfiCommand.Pan, CENTRE],
    [MfiCommand.BendRange, 2],
    [MfiCommand.Bend, CENTRE],
    [MfiCommand.Modulation, 0],
  ]);

  constructor(
    private readonly track: TrackDraft,
    private readonly channel: number,
    /** Ticks for which a released note is still heard. */
    private readonly release: number,
  ) {}

  reset(): void {
    this.state = new ChannelState();
  }

  control(event: SongEvent): void {
    this.state.apply(event);
    if (event.tick <= this.soundsUntil) this.sendControllers(event.tick);
  }

  note({ tick, data1: key, data2: velocity, duration }: SongEvent, program: number): void {
    const above = key - BASE_KEYS[this.channel === DRUM_CHANNEL ? 'drums' : 'melodic'];
    const shift = SHIFT_PREFERENCE.find(
      (code) => above - OCTAVE_SHIFTS[code] >= 0 && above - OCTAVE_SHIFTS[code] <= HIGHEST_PITCH,
    );
    if (shift === undefined) throw new FormatError('unwritable', `MFi has no key ${key}`);
    // A bank takes effect with the program that follows it.
    if (this.send(tick, MfiCommand.Bank, GM_BANK + (program >> 6))) this.sent.delete(MfiCommand.Program);
    this.send(tick, MfiCommand.Program, program & FULL);
    this.sendControllers(tick);
    const data = Uint8Array.of((Math.max(1, sixBits(velocity)) << 2) | shift);
    const note = {
      kind: 'note',
      offset: 0,
      delta: 0,
      voice: this.voice,
      pitch: above - OCTAVE_SHIFTS[shift],
      data,
    } as const;
    // A long note goes on as ties, each of which starts a tick before the last one ends.
    let start = 0;
    for (; duration - start > MOST_TICKS; start += MOST_TICKS - 1)
      this.track.add(tick + start, { ...note, gate: MOST_TICKS });
    this.track.add(tick + start, { ...note, gate: duration - start });
    this.soundsUntil = Math.max(this.soundsUntil, tick + duration + this.release);
  }

  private get voice(): number {
    return this.channel % VOICES_PER_TRACK;
  }

  /** Readers disagree on the expression command, so expression goes into the volume. */
  private sendControllers(tick: number): void {
    const { controllers, pitchWheel, pitchWheelRange } = this.state;
    this.send(
      tick,
      MfiCommand.Volume,
      sixBits((controllers[Controller.Volume] * controllers[Controller.Expression]) / 127),
    );
    this.send(tick, MfiCommand.Pan, sixBits(controllers[Controller.Pan]));
    this.send(tick, MfiCommand.Modulation, sixBits(controllers[Controller.Modulation]));
    this.send(tick, MfiCommand.BendRange, Math.round(pitchWheelRange));
    const exact = (CENTRE * pitchWheel) / CENTRE_14_BIT;
    const bend = Math.min(FULL, Math.round(exact));
    const isRough = (Math.abs(bend - exact) / CENTRE) * pitchWheelRange > UNHEARD_SEMITONES;
    if (this.send(tick, MfiCommand.Bend, bend) && isRough) this.roughBends++;
  }

  /** False if the voice has that value already. */
  private send(tick: number, command: number, value: number): boolean {
    if (this.sent.get(command) === value) return false;
    this.sent.set(command, value);
    this.track.add(tick, messageOf(command, (this.voice << 6) | value));
    return true;
  }
}

function writeTempos({ timing }: Song, track: TrackDraft): void {
  const timebase = TIMEBASES.findIndex((ticks) => ticks === timing.ticksPerQuarter);
  const opening = timing.tempos.at(0)?.tick === 0 ? [] : [{ tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER }];
  for (const { tick, microsPerQuarter } of [...opening, ...timing.tempos]) {
    const tempo = Math.round(60e6 / microsPerQuarter);
    if (timebase < 0 || tempo < MFI_TEMPO_RANGE.slowest || tempo > MFI_TEMPO_RANGE.fastest) {
      throw new FormatError(
        'unwritable',
        `MFi has no tempo of ${tempo} at ${timing.ticksPerQuarter} ticks a quarter note`,
      );
    }
    track.add(tick, messageOf(MfiCommand.Tempo + timebase, tempo));
  }
}

function writeTracks(song: Song, losses: MfiLosses): MfiTrack[] {
  const count = 1 + Math.floor(Math.max(0, ...song.parts.map(({ channel }) => channel)) / VOICES_PER_TRACK);
  if (count > MFI_TRACKS) throw new FormatError('unwritable', `MFi has ${MFI_TRACKS * VOICES_PER_TRACK} channels`);
  const tracks = Array.from({ length: count }, () => new TrackDraft());
  tracks[0].add(0, messageOf(MfiCommand.Cue, CUE_START));
  writeTempos(song, tracks[0]);
  const release = 4 * song.timing.ticksPerQuarter;
  const voices = song.parts.map(
    ({ channel }) => new VoiceWriter(tracks[Math.floor(channel / VOICES_PER_TRACK)], channel, release),
  );
  const playing = instrumentsByRow(song);
  let row = 0;
  for (const event of eventsOf(song.events)) {
    if (event.kind === EventKind.Note) voices[event.part].note(event, song.instruments[playing[row]].program);
    else if (event.kind !== EventKind.Message) voices[event.part].control(event);
    else if (song.messages[event.data1].type === 'reset') voices.forEach((voice) => voice.reset());
    row++;
  }
  const roughBends = voices.reduce((sum, voice) => sum + voice.roughBends, 0);
  losses.add('mfi-bends-rounded', 'Pitch bends were rounded to the 64 steps of MFi', roughBends);
  const end = Math.max(song.endTick, lastTickOf(song.events), song.timing.tempos.at(-1)?.tick ?? 0);
  tracks[0].add(end, messageOf(MfiCommand.Cue, CUE_END));
  for (const track of tracks) track.add(end, messageOf(MfiCommand.EndOfTrack, 0));
  return tracks.map((track) => track.finish());
}

/**
 * A second-generation MFi document, which is what real files have in common. The song must have been fitted: General
 * MIDI parts on channels of their own, drums on channel 10, a timebase and tempos of MFi, and no key held twice.
 */
export function songToMfi(song: Song, losses: MfiLosses): MfiDocument {
  const body = writeTracks(song, losses);
  const chunks = { sorc: [0], titl: [], vers: encodeText('0200', 'ascii'), note: [0, 1], exst: [0, 0] };
  const header = Object.entries(chunks).map(([id, data]) => ({ id, offset: 0, data: Uint8Array.from(data) }));
  const document: MfiDocument = {
    type: [1, 1],
    trackCount: body.length,
    header,
    body,
    trailing: new Uint8Array(),
    size: 0,
  };
  if (song.rights.noSave || song.rights.noEdit)
    losses.add('mfi-restrictions-merged', 'The tone may not be passed on, but can be saved and edited');
  return mfiWithRights(mfiWithMetadata(document, song.metadata, losses), song.rights);
}
