import type { SoundingVoice } from '../engine/voice-engine.js';
import type { ChipNote } from './voice-mixer.js';

/** A note in its slot. It lasts until key-off even if its sound is over, since that frees the slot. */
class Tenant implements SoundingVoice {
  private isDown = true;

  constructor(
    readonly note: ChipNote,
    readonly size: number,
    private readonly vacate: (tenant: Tenant, isHeard: boolean) => void,
  ) {}

  get finished(): boolean {
    return !this.isDown && this.note.finished;
  }

  update(): void {
    this.note.update();
  }

  release(): void {
    this.note.release();
    if (this.isDown) this.vacate(this, true);
    this.isDown = false;
  }

  cut(): void {
    this.note.cut();
    this.vacate(this, false);
    this.isDown = false;
  }
}

/**
 * Ends released notes as a chip does when it reuses their slots: without that, a voice that never fades would drone
 * on. Held notes are left to the synthesizer's polyphony limit.
 */
export class Slots {
  private readonly held = new Set<Tenant>();
  /** In the order of their key-off. */
  private readonly released = new Set<Tenant>();

  /** Slots that `rotate` are reused in that order, whether or not a later one has fallen silent. */
  constructor(
    private readonly capacity: number,
    private readonly rotate: boolean,
  ) {}

  take(note: ChipNote, size: number): SoundingVoice {
    let taken = size;
    for (const other of this.held) taken += other.size;
    for (const other of this.released) {
      if (other.note.state === 'cut' || (other.note.finished && !this.rotate)) this.released.delete(other);
      else taken += other.size;
    }
    for (const oldest of this.released) {
      if (taken <= this.capacity) break;
      oldest.cut();
      taken -= oldest.size;
    }
    const tenant = new Tenant(note, size, this.vacate);
    this.held.add(tenant);
    return tenant;
  }

  private readonly vacate = (tenant: Tenant, isHeard: boolean): void => {
    this.held.delete(tenant);
    if (isHeard) this.released.add(tenant);
    else this.released.delete(tenant);
  };
}
