import {
  createSong,
  EventKind,
  EventTableBuilder,
  type Instrument,
  MidiController,
  type SampledVoice,
  type SoundBank,
} from '#formats';
import type { StereoBlock } from '../engine/options.js';
import { SoundSelector } from './sound-selector.js';
import { Synthesizer } from './synthesizer.js';

/** At the usual tempo, a tick is then a millisecond. */
const TICKS_PER_QUARTER = 500;

/** A General MIDI note. `gate` is the seconds until key-off. */
export interface BankNote {
  instrument: Instrument;
  key: number;
  velocity: number;
  gate: number;
}

/** Plays single General MIDI notes from a bank, as a song would. */
export class BankPlayer {
  private readonly selector: SoundSelector;

  constructor(
    private readonly bank: SoundBank,
    readonly sampleRate: number,
  ) {
    this.selector = new SoundSelector(createSong(), bank, undefined);
  }

  /** The voices that a note plays, and the exclusive groups that it is in. */
  select({ instrument, key, velocity }: Omit<BankNote, 'gate'>): { voices: SampledVoice[]; groups: number[] } {
    const { sampled, groups } = this.selector.select(instrument, key, velocity);
    return { voices: sampled.map(({ voice }) => voice), groups };
  }

  /** The note alone and dry, on a part at full volume. */
  async render({ instrument, key, velocity, gate }: BankNote, seconds: number): Promise<StereoBlock> {
    const { bank, sampleRate } = this;
    const events = new EventTableBuilder();
    events.add(0, EventKind.Control, 0, MidiController.Volume, 127);
    events.add(0, EventKind.Note, 0, key, velocity, Math.max(1, Math.round(1000 * gate)));
    const song = createSong({
      timing: { ticksPerQuarter: TICKS_PER_QUARTER, tempos: [], metrical: true },
      events: events.finish(),
      parts: [{ role: instrument.role, channel: 0, instrument: 0 }],
      instruments: [instrument],
      endTick: Math.ceil(1000 * seconds),
    });
    const synthesizer = await Synthesizer.create(song, {
      bank,
      sampleRate,
      effects: false,
      durationMs: 1000 * seconds,
    });
    const [left, right] = [0, 1].map(() => new Float32Array(Math.ceil(seconds * sampleRate)));
    for (let frame = 0, block = synthesizer.render(); block; block = synthesizer.render()) {
      left.set(block.left.subarray(0, left.length - frame), frame);
      right.set(block.right.subarray(0, right.length - frame), frame);
      frame = Math.min(left.length, frame + block.left.length);
    }
    return { left, right };
  }
}
