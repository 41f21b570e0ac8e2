import {
  EventKind,
  foldSustainPedal,
  groupBy,
  mapEvents,
  type Note,
  type PlayedNote,
  playedNotes,
  type Song,
  sumOf,
} from '#formats';
import { analyseArrangement } from '../analysis/roles.js';
import type { FittingLosses } from '../reports/fitting-codes.js';

/** A note that has sounded for less than this is dropped rather than left as a click. */
const SHORTEST_NOTE_MS = 30;
/** Kicks and snares hold a rhythm together; cymbals and the rest colour it. */
const BACKBEAT_DRUMS = [35, 36, 38, 40];

/** Voices that a note takes. 0 leaves it out of the count, as for a note that plays in another pool. */
export type VoiceCost = (note: Note) => number;

function releaseOf(note: Note): number {
  return Math.max(note.releaseTick, note.tick + 1);
}

function exceeds(notes: readonly PlayedNote[], limit: number, cost: VoiceCost): boolean {
  const changes = notes.flatMap((note) => [
    { tick: note.tick, voices: cost(note) },
    { tick: releaseOf(note), voices: -cost(note) },
  ]);
  let voices = 0;
  return changes.sort((a, b) => a.tick - b.tick || a.voices - b.voices).some((step) => (voices += step.voices) > limit);
}

/** Decides, one onset at a time, which notes keep a voice. */
class VoiceContest {
  /** New lengths by row; `undefined` for a dropped note. */
  readonly verdicts = new Map<number, number | undefined>();
  readonly counts = { doublings: 0, dropped: 0, shortened: 0 };
  private sounding: PlayedNote[] = [];

  constructor(
    private readonly limit: number,
    private readonly cost: VoiceCost,
    private readonly melody: ReadonlyMap<number, Note>,
    private readonly bass: ReadonlySet<number>,
  ) {}

  start(chord: readonly PlayedNote[]): void {
    const { tick, startMs } = chord[0];
    this.sounding = [...this.sounding.filter((note) => releaseOf(note) > tick), ...chord];
    if (sumOf(this.sounding, this.cost) <= this.limit) return;
    const worth = new Map(this.sounding.map((note) => [note, this.worthOf(note, tick, startMs)]));
    const byWorth = (a: PlayedNote, b: PlayedNote): number => (worth.get(b) ?? 0) - (worth.get(a) ?? 0);
    const doublings = this.doublingsAmong(this.sounding.sort(byWorth), tick);
    const doublingOf = (note: PlayedNote): number => doublings.get(note) ?? 0;
    let free = this.limit;
    this.sounding = this.sounding
      .sort((a, b) => doublingOf(a) - doublingOf(b) || byWorth(a, b))
      .filter((note) => {
        const keeps = this.cost(note) <= free;
        if (keeps) free -= this.cost(note);
        else this.silence(note, tick, startMs, doublings.has(note));
        return keeps;
      });
  }

  private isMelodyAt(note: PlayedNote, tick: number): boolean {
    const sung = this.melody.get(note.row);
    return sung !== undefined && releaseOf(sung) > tick;
  }

  private worthOf(note: PlayedNote, tick: number, nowMs: number): number {
    if (this.isMelodyAt(note, tick)) return 1000;
    const ageMs = nowMs - note.startMs;
    // A drum's sound is in its attack, whatever length it was written with.
    if (note.role === 'drums' && ageMs >= SHORTEST_NOTE_MS) return 0;
    const stature = this.bass.has(note.row) ? 8 : note.role === 'drums' && BACKBEAT_DRUMS.includes(note.key) ? 2 : 1;
    return (stature * Math.sqrt(note.level)) / (1 + ageMs / 500);
  }

  /** Notes whose pitch a worthier one already sounds: 2 in unison, 1 at the octave. */
  private doublingsAmong(byWorth: readonly PlayedNote[], tick: number): Map<PlayedNote, number> {
    const doublings = new Map<PlayedNote, number>();
    const keys = new Set<number>();
    const pitchClasses = new Set<number>();
    for (const note of byWorth) {
      const isDrum = note.role === 'drums';
      // Drum keys are sounds, not pitches: they double only themselves, struck at once.
      const key = isDrum ? 128 * (note.tick + 1) + note.key : note.key;
      const atOctave = !isDrum && pitchClasses.has(key % 12) && !this.bass.has(note.row);
      if (!this.isMelodyAt(note, tick) && (keys.has(key) || atOctave)) doublings.set(note, keys.has(key) ? 2 : 1);
      keys.add(key);
      if (!isDrum) pitchClasses.add(key % 12);
    }
    return doublings;
  }

  private silence(note: PlayedNote, tick: number, nowMs: number, isDoubling: boolean): void {
    const hasSounded = nowMs - note.startMs >= SHORTEST_NOTE_MS || (this.melody.has(note.row) && tick > note.tick);
    this.verdicts.set(note.row, hasSounded ? tick - note.tick : undefined);
    this.counts[hasSounded ? 'shortened' : isDoubling ? 'doublings' : 'dropped']++;
  }
}

/**
 * Makes the song fit `limit` voices, counting notes that the pedal holds. Doublings give way first, then the quiet and
 * the fading; the bass goes last and the melody never.
 */
export function reducePolyphony(song: Song, limit: number, losses: FittingLosses, cost: VoiceCost = () => 1): Song {
  if (!exceeds(playedNotes(song), limit, cost)) return song;
  // The pedal would go on holding a note that was shortened.
  const folded = foldSustainPedal(song);
  const { notes, melody, bass } = analyseArrangement(folded);
  const melodyByRow = new Map(melody.map((note) => [note.row, note]));
  const contest = new VoiceContest(limit, cost, melodyByRow, new Set(bass.map((note) => note.row)));
  const counted = notes.filter((note) => cost(note) > 0);
  for (const chord of groupBy(counted, (note) => note.tick).values()) contest.start(chord);

  losses.add('doublings-dropped', `Doubled notes were dropped to fit ${limit} voices`, contest.counts.doublings);
  losses.add('notes-dropped', `Accompanying notes were dropped to fit ${limit} voices`, contest.counts.dropped);
  losses.add('notes-shortened', `Notes were ended early to fit ${limit} voices`, contest.counts.shortened);
  const newestIsDropped = new Set<number>();
  const events = mapEvents(folded.events, (event, row) => {
    if (event.kind === EventKind.NotePitch && newestIsDropped.has(event.part)) return undefined;
    if (event.kind !== EventKind.Note) return event;
    const duration = contest.verdicts.has(row) ? contest.verdicts.get(row) : event.duration;
    newestIsDropped[duration === undefined ? 'add' : 'delete'](event.part);
    return duration === undefined ? undefined : { ...event, duration };
  });
  return { ...folded, events };
}
