import { EventKind, groupBy, meanOf, type PlayedNote, playedNotes, type Song, sumOf } from '#formats';
import { melodyAmong } from './melody.js';
import { outerVoice } from './outline.js';

const HIGHEST_BASS_KEY = 60;

/** A song's audible notes, and those of them that carry it. */
export interface Arrangement {
  notes: PlayedNote[];
  melody: PlayedNote[];
  bass: PlayedNote[];
}

/** The bottom voice of the part that is lowest for longest. */
function bassAmong(notes: readonly PlayedNote[], melody: readonly PlayedNote[]): PlayedNote[] {
  const melodyRows = new Set(melody.map((note) => note.row));
  const backing = notes.filter((note) => note.role === 'melodic' && !melodyRows.has(note.row));
  const lines = [...groupBy(backing, (note) => note.part).values()].map((part) => outerVoice(part, 'bottom'));
  const depth = (line: PlayedNote[]): number =>
    (HIGHEST_BASS_KEY + 6 - meanOf(line, (note) => note.key)) * Math.sqrt(presenceOf(line));
  return lines.reduce((best, line) => (depth(line) > depth(best) ? line : best), []);
}

/** How much of the sound some notes make: loudness times time, with long notes counted as fading. */
export function presenceOf(notes: readonly PlayedNote[]): number {
  return sumOf(notes, (note) => Math.sqrt(note.level) * Math.min(Math.max(note.endMs - note.startMs, 100), 1500));
}

export function analyseArrangement(song: Song): Arrangement {
  const notes = playedNotes(song);
  const melody = melodyAmong(song, notes);
  return { notes, melody, bass: bassAmong(notes, melody) };
}

/** Every part's index, most important first: melody, recordings, bass, drums, then by how much is heard of it. */
export function rankParts(song: Song): number[] {
  const { notes, melody, bass } = analyseArrangement(song);
  const weights = song.parts.map(() => 0);
  const total = presenceOf(notes) || 1;
  for (const [part, ofPart] of groupBy(notes, (note) => note.part)) {
    const isKit = meanOf(ofPart, (note) => Number(note.role === 'drums')) > 0.5 && ofPart.length >= 8;
    weights[part] = 1e-6 + presenceOf(ofPart) / total + Number(isKit);
  }
  if (bass.length > 0) weights[bass[0].part] += 2;
  const shares = [...groupBy(melody, (note) => note.part)].sort((a, b) => b[1].length - a[1].length);
  shares.forEach(([part], place) => (weights[part] += place === 0 ? 16 : 0.5));
  song.events.kind.forEach((kind, row) => {
    const part = song.events.part[row];
    if (kind === EventKind.Clip) weights[part] = Math.max(weights[part], 8);
  });
  return weights.map((_, part) => part).sort((a, b) => weights[b] - weights[a]);
}
