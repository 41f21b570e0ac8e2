import { EventKind, type EventTable } from '#formats';
import type { Performer } from './performer.js';
import type { Timeline } from './timeline.js';

/** Walks through a song's events, pass after pass, and hands each to the performer when it is due. */
export class Sequencer {
  /** When something next happens; infinity once the song is over. */
  nextFrame: number;
  private nextTick = 0;
  private pass: number;
  private row = 0;

  constructor(
    private readonly events: EventTable,
    private readonly timeline: Timeline,
    private readonly performer: Performer,
  ) {
    this.pass = timeline.firstPass;
    this.nextFrame = this.findNext();
  }

  /** Performs everything that is due by `frame`. */
  advanceTo(frame: number): void {
    if (this.nextFrame > frame) return;
    while (this.nextFrame <= frame) {
      this.performTick();
      this.nextFrame = this.pass < this.timeline.passes ? this.findNext() : Infinity;
    }
    this.performer.updateVoices();
  }

  private findNext(): number {
    const eventTick = this.row < this.events.length ? this.events.tick[this.row] : Infinity;
    this.nextTick = Math.min(eventTick, this.performer.nextEndTick, this.timeline.stopTick);
    return this.timeline.frameAt(this.nextTick, this.pass);
  }

  private performTick(): void {
    const { events, timeline, performer, nextTick: tick } = this;
    performer.endNotes(tick);
    for (; this.row < events.length && events.tick[this.row] === tick && timeline.reaches(tick); this.row++) {
      const kind = events.kind[this.row];
      if ((kind !== EventKind.Note && kind !== EventKind.Clip) || timeline.plays(this.row, this.pass)) {
        performer.perform(this.row);
      }
    }
    if (tick < timeline.stopTick) return;
    performer.finishPass();
    this.pass++;
    this.row = 0;
  }
}
