import { EventKind, PITCH_STEPS_PER_KEY } from '../../song/index.js';
import { DIRECT_PITCH_KEY_ON, MA2_HZ_PER_FNUM } from '../conventions.js';
import type { ChannelBuilder, SongBuilder } from '../../song/song-builder.js';

const FULL_VELOCITY = 127;
/** How far a note reaches into the one that takes over its voice: enough to be legato, too little to be a chord. */
const LEGATO_OVERLAP_MS = 1;

const clampKey = (key: number): number => Math.max(0, Math.min(127, key));

/** One monophonic channel of an MA-1 or MA-2, which notes and direct-pitch messages both play. */
export class HandyChannel {
  bank = 0;
  octaveShift = 0;
  readonly register = { low: 0, high: 0 };
  /** A direct-pitch note has no gate, and ends at infinity until its key-off. */
  private held?: { row: number; startMs: number; endMs: number };

  constructor(
    private readonly song: SongBuilder,
    readonly part: ChannelBuilder,
  ) {}

  note(ms: number, key: number, gateMs: number): void {
    this.release(ms, LEGATO_OVERLAP_MS);
    const row = this.part.note(ms, clampKey(key), FULL_VELOCITY, gateMs);
    this.held = { row, startMs: ms, endMs: ms + gateMs };
  }

  /** Acts on the frequency register: starts a note, moves the one that sounds, or ends it. */
  applyRegister(ms: number): void {
    const { low, high } = this.register;
    if (!(high & DIRECT_PITCH_KEY_ON)) return this.release(ms);
    const hertz = (((high & 3) << 8) | low) * 2 ** ((high >> 2) & 7) * MA2_HZ_PER_FNUM;
    const key = clampKey(69 + 12 * Math.log2(hertz / 440));
    if (!this.held || this.held.endMs <= ms) {
      this.held = { row: this.part.note(ms, Math.round(key), FULL_VELOCITY, 0), startMs: ms, endMs: Infinity };
    }
    this.part.add(ms, EventKind.NotePitch, Math.round(key * PITCH_STEPS_PER_KEY));
  }

  /** Ends a direct-pitch note that is still on. */
  finish(ms: number): void {
    if (this.held?.endMs === Infinity) this.release(ms);
  }

  private release(ms: number, overlapMs: number = 0): void {
    const { held } = this;
    if (held && held.endMs > ms) this.song.events.setDuration(held.row, ms + overlapMs - held.startMs);
    this.held = undefined;
  }
}
