import type { Device, SongMessage } from '#formats';
import { defaultMaster, PartState, tuningId } from './part-state.js';

type KeyTuning = Extract<SongMessage, { type: 'keyTuning' }>;
type Priorities = Extract<SongMessage, { type: 'polyphony' }>['priorities'];

/** Everything that a reset returns to its default. A reset makes a new one, and fading notes keep the old. */
export class ModuleState {
  readonly master = defaultMaster();
  /** SP-MIDI's MIP table, once the song has sent one. */
  priorities: Priorities | undefined;
  private readonly parts = new Map<number, PartState>();
  /** For each tuning program that the song has set, the pitch of each key that it has set. */
  private readonly tunings = new Map<number, Map<number, number>>();

  constructor(private readonly device: Device) {}

  part(index: number): PartState {
    let part = this.parts.get(index);
    if (!part) this.parts.set(index, (part = new PartState(index, this.master, this.device)));
    return part;
  }

  tuneKeys({ bank, program, keys }: KeyTuning): void {
    const tuning = this.tunings.get(tuningId(bank, program)) ?? new Map<number, number>();
    this.tunings.set(tuningId(bank, program), tuning);
    for (const { key, pitch } of keys) tuning.set(key, pitch);
  }

  /** The fractional key at which a part's tuning program puts a key. */
  tunedKey(part: PartState, key: number): number {
    return this.tunings.get(part.tuning)?.get(key) ?? key;
  }

  /** The semitones that a part's scale tuning adds to a key. */
  scaleOffset(part: PartState, key: number): number {
    return (part.scale?.[key % 12] ?? 0) / 100;
  }
}
