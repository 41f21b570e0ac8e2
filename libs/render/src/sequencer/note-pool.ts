import type { Part } from '#formats';
import type { ModuleState } from './module-state.js';
import type { ActiveNote } from './note.js';

/** The notes that sound at once where no polyphony is chosen. */
const DEFAULT_POLYPHONY = 256;
/** GM Lite 3.1.2: of a 16-voice module's notes, at most 8 are drums. */
const GM_LITE = { voices: 16, drums: 8 };

/** The notes that sound, and the rules for which of them give way on a handset with few voices. */
export class NotePool {
  /** Oldest first. */
  readonly notes: ActiveNote[] = [];
  private readonly capacity: number;

  constructor(
    private readonly parts: readonly Part[],
    private readonly polyphony: number | undefined,
  ) {
    this.capacity = polyphony ?? DEFAULT_POLYPHONY;
  }

  /** SP-MIDI: a part plays if the MIP table lists it with no more voices than the handset has. */
  isMasked(part: number, { priorities }: ModuleState): boolean {
    return priorities?.every((entry) => entry.part !== part || entry.voices > (this.polyphony ?? Infinity)) ?? false;
  }

  /** Adds a note, stealing another's voice if need be. False when every voice is doing something more important. */
  admit(note: ActiveNote, state: ModuleState): boolean {
    if (this.notes.length >= Math.min(this.capacity, GM_LITE.drums)) {
      this.dropFinished();
      const rivals = this.rivalsOf(note, state);
      if (rivals) {
        const victim = rivals.find((rival) => rival.isSilent) ?? this.chooseVictim(rivals, note, state);
        if (!victim) return false;
        victim.cut();
        this.notes.splice(this.notes.indexOf(victim), 1);
      }
    }
    this.notes.push(note);
    return true;
  }

  dropFinished(): void {
    const { notes } = this;
    let kept = 0;
    for (const note of notes) if (note.stage === 'down' || !note.isSilent) notes[kept++] = note;
    if (kept < notes.length) notes.length = kept;
  }

  /** The notes of which one must go before this one can sound, if any must. */
  private rivalsOf(note: ActiveNote, state: ModuleState): ActiveNote[] | undefined {
    if (note.isDrum && this.capacity <= GM_LITE.voices && !state.priorities) {
      const drums = this.notes.filter((other) => other.isDrum);
      if (drums.length >= GM_LITE.drums) return drums;
    }
    return this.notes.length >= this.capacity ? this.notes : undefined;
  }

  /** The oldest released note, or else the oldest note of the least important part. */
  private chooseVictim(rivals: ActiveNote[], note: ActiveNote, state: ModuleState): ActiveNote | undefined {
    let victim = rivals.find((rival) => rival.stage === 'released');
    if (victim) return victim;
    let victimRank = this.rankOf(note, state) - 1;
    for (const rival of rivals) {
      const rank = this.rankOf(rival, state);
      if (rank <= victimRank) continue;
      victim = rival;
      victimRank = rank;
    }
    return victim;
  }

  /** Lower is more important: the order of the MIP table, or drums and then by channel (GM Lite 3.1.7). */
  private rankOf({ part, isDrum }: ActiveNote, { priorities }: ModuleState): number {
    if (priorities) return priorities.findIndex((entry) => entry.part === part.index);
    return isDrum ? -1 : this.parts[part.index].channel;
  }
}
