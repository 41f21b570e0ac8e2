import type { Note } from '#formats';

/** Notes that start this close together are one chord. */
const CHORD_SPREAD_MS = 35;
/** An overlap shorter than this is legato playing, not a second voice. */
const LEGATO_OVERLAP_MS = 120;

/** The highest or lowest voice of some notes, given in order of onset. Its notes may still overlap a little. */
export function outerVoice<N extends Note>(notes: readonly N[], side: 'top' | 'bottom'): N[] {
  const sign = side === 'top' ? 1 : -1;
  const voice: N[] = [];
  for (const note of notes) {
    const last = voice.at(-1);
    if (!last) {
      voice.push(note);
    } else if (note.startMs - last.startMs < CHORD_SPREAD_MS) {
      if ((note.key - last.key) * sign > 0) voice[voice.length - 1] = note;
    } else if (!isInnerVoice(note, last, sign)) {
      voice.push(note);
    }
  }
  return voice;
}

function isInnerVoice(note: Note, outer: Note, sign: number): boolean {
  const overlap = Math.min(outer.endMs, note.endMs) - note.startMs;
  const covered = overlap > Math.min(LEGATO_OVERLAP_MS, 0.9 * (note.endMs - note.startMs));
  return covered && (outer.key - note.key) * sign > 4;
}

/** Ends each note where the next begins, at the latest. */
export function withoutOverlaps<N extends Note>(line: readonly N[]): N[] {
  return line.map((note, index) => {
    const next = line.at(index + 1);
    if (!next || note.releaseTick <= next.tick) return note;
    const duration = Math.min(note.duration, next.tick - note.tick);
    return { ...note, duration, releaseTick: next.tick, endMs: Math.min(note.endMs, next.startMs) };
  });
}
