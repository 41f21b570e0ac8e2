import type { FmVoice } from '#formats';
import type { FmNote } from './fm-note.js';
import { type FmKernel, type FmRecorder, slotAt } from './kernel.js';
import { MAX_VOICES } from './layout.js';
import { SlotRow } from './slot-row.js';
import { type Stretch, type Take, Tape } from './tape.js';

/** Where a note is on the tape. */
interface Playhead {
  note: FmNote;
  /** The frames that it has sounded for. */
  age: number;
  /** None once the tape was erased under it. */
  take?: Take;
  /** The first of the take's stretches that it has not played to the end. */
  next: number;
  isReplayed: boolean;
  /** Where its next frames are recorded, or 0. */
  place: number;
  /** What it replayed last. Until it is computed again, its slot's phases and envelopes are out of date. */
  last?: Stretch;
}

/**
 * Replays a note for as long as it is the same as an earlier one but for its level and pan, and computes it from
 * where they part. Either way it has the same samples.
 */
export class Repeats {
  private readonly tape: Tape;
  private readonly replayed: SlotRow;
  /** Oldest first, so that a note can replay the frames that an earlier one is about to record. */
  private heads: Playhead[] = [];

  constructor(
    kernel: FmKernel,
    private readonly recorder: FmRecorder,
    private readonly computed: SlotRow,
  ) {
    this.tape = new Tape(kernel, recorder);
    this.replayed = new SlotRow(kernel.words, MAX_VOICES);
  }

  /** The notes that are not among the computed ones. */
  get notes(): readonly FmNote[] {
    return this.replayed.notes;
  }

  follow(note: FmNote, voice: FmVoice): void {
    this.heads.push({ note, age: 0, take: this.tape.rootOf(voice), next: 0, isReplayed: false, place: 0 });
  }

  /** Leaves among the computed notes only those whose next frames are not on the tape, and has them recorded. */
  cue(frames: number): void {
    if (!this.tape.hasRoom(this.heads.length, frames)) this.startOver();
    for (const head of this.heads) {
      const { note, age } = head;
      const changes = note.takeChanges();
      if (changes) [head.take, head.next] = [head.take?.branch(age, changes), 0];
      const { take } = head;
      if (take && (take.diesAway || take.end >= age + frames)) {
        if (!head.isReplayed) this.computed.moveTo(this.replayed, note);
        head.isReplayed = true;
      } else {
        this.compute(head);
        head.place = take ? this.tape.extend(take, note.start, age, frames) : 0;
      }
    }
    const { places } = this.recorder;
    places.fill(0);
    for (const { note, isReplayed, place } of this.heads) if (!isReplayed) places[slotAt(note.start)] = place;
  }

  /** Adds the replayed notes to what the kernel has just computed, and ends those whose take has died away. */
  replay(frames: number, buses: number): void {
    let hasEnded = false;
    for (const head of this.heads) {
      const { note, take } = head;
      if (take && head.isReplayed) this.replayTake(head, take, frames, buses);
      head.age += frames;
      if (take && note.finished) take.diesAway = true;
      if (head.isReplayed && take?.diesAway && head.age >= take.end) {
        this.replayed.remove(note);
        note.finished = true;
      }
      hasEnded ||= note.finished;
    }
    if (hasEnded) this.heads = this.heads.filter(({ note }) => !note.finished);
  }

  private replayTake(head: Playhead, { stretches, end }: Take, frames: number, buses: number): void {
    const until = Math.min(end, head.age + frames);
    for (let age = head.age; age < until;) {
      while (stretches[head.next].to <= age) head.next++;
      const { from, to, at } = (head.last = stretches[head.next]);
      const count = Math.min(to, until) - age;
      this.recorder.replay(head.note.start, at + age - from, age - head.age, count, buses);
      age += count;
    }
  }

  private compute(head: Playhead): void {
    const { note, last } = head;
    if (head.isReplayed) this.replayed.moveTo(this.computed, note);
    if (last) this.tape.resume(last, note.start, head.age);
    head.isReplayed = false;
    head.last = undefined;
  }

  private startOver(): void {
    for (const head of this.heads) {
      this.compute(head);
      head.take = undefined;
    }
    this.tape.erase();
  }
}
