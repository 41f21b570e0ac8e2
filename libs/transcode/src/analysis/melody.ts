import { Clock, groupBy, meanOf, type Note, type PlayedNote, playedNotes, type Song } from '#formats';
import { outerVoice, withoutOverlaps } from './outline.js';

const MELODY_NAME = /melod|vocal|vox|\bvoice\b|\blead\b|\bsolo\b|メロ|ボーカル|旋律/i;
const BACKING_NAME = /bass|back|harmon(y|ie)|accomp|chord|echo|delay|\bpad\b|left|ベース|伴奏/i;
/** General MIDI programs that seldom carry a tune: basses, pads and sound effects. */
const BACKING_PROGRAMS = [
  [32, 39],
  [88, 95],
  [115, 127],
];
/** Another part takes over where the leading one rests for this long. */
const HANDOVER_MS = 2500;
const MOST_STAND_INS = 4;

interface Candidate {
  line: PlayedNote[];
  score: number;
}

/** What all candidates are compared with. Only relative pitch counts, so that a transposed song gives the same tune. */
interface Ensemble {
  meanKey: number;
  loudest: number;
  seconds: number;
  lyricTimes: ReadonlySet<number>;
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

function secondsWithNotes(notes: readonly Note[]): number {
  return new Set(notes.map((note) => Math.floor(note.startMs / 1000))).size;
}

function lyricSlot(ms: number): number {
  return Math.round(ms / 60);
}

/** Tunes move by step, visit several keys, and go at a pace that can be sung. Arpeggios, drones and pads do not. */
function tunefulness(line: readonly PlayedNote[]): number {
  const intervals = line.slice(1).map((note, index) => Math.abs(note.key - line[index].key));
  const steps = meanOf(intervals, (interval) => Number(interval >= 1 && interval <= 2));
  const leaps = meanOf(intervals, (interval) => Number(interval > 7));
  const variety = Math.min(1, new Set(line.map((note) => note.key)).size / 7);
  const pace = line.length / secondsWithNotes(line);
  return 1.5 * Math.min(steps, 0.6) - leaps + variety - 0.6 * Math.max(0, Math.abs(Math.log2(pace / 3)) - 0.6);
}

/** What the file itself says about the part. */
function hints(song: Song, line: readonly PlayedNote[], { lyricTimes }: Ensemble): number {
  const { melody, name = '' } = song.parts[line[0].part];
  const { program, zones } = song.instruments[line[0].instrument];
  const backingSound = zones.length === 0 && BACKING_PROGRAMS.some(([low, high]) => program >= low && program <= high);
  const named = BACKING_NAME.test(name) ? -1 : Number(MELODY_NAME.test(name));
  const sung = new Set(line.map((note) => lyricSlot(note.startMs)).filter((slot) => lyricTimes.has(slot))).size;
  const sungShare = lyricTimes.size < 8 ? 0 : sung / Math.max(lyricTimes.size, line.length);
  return (melody ? 10 : 0) + 1.2 * named - Number(backingSound) + 3 * sungShare;
}

function judge(song: Song, notes: readonly PlayedNote[], ensemble: Ensemble): Candidate {
  const line = outerVoice(notes, 'top');
  const height = clamp((meanOf(line, (note) => note.key) - ensemble.meanKey) / 12, -2, 0.8);
  const loudness = clamp(Math.log2((meanOf(line, (note) => note.level) + 1e-6) / ensemble.loudest), -6, 0);
  const presence = Math.sqrt(secondsWithNotes(line) / ensemble.seconds);
  const singleLine = line.length / notes.length;
  const sound = 0.9 * height + 0.6 * loudness + 2.2 * presence + 0.6 * singleLine;
  return { line, score: sound + tunefulness(line) + hints(song, line, ensemble) };
}

/** Adds the notes of `standIn` that fall in the long rests of `line`. */
function fillRests(line: readonly PlayedNote[], standIn: readonly PlayedNote[], startMs: number): PlayedNote[] {
  let next = 0;
  const added = standIn.filter((note) => {
    while (next < line.length && line[next].startMs <= note.startMs) next++;
    const restStart = next === 0 ? startMs : line[next - 1].endMs;
    const restEnd = line[next]?.startMs ?? standIn[standIn.length - 1].endMs;
    return note.startMs >= restStart && restEnd - restStart >= HANDOVER_MS && restEnd - note.startMs > 50;
  });
  return [...line, ...added].sort((a, b) => a.row - b.row);
}

/** The melody among `notes`: the top voice of the likeliest part, with the runners-up filling its long rests. */
export function melodyAmong(song: Song, notes: readonly PlayedNote[]): PlayedNote[] {
  const stopTick = song.stopTick ?? Infinity;
  const melodic = notes.filter(({ role, tick }) => role === 'melodic' && tick >= song.startTick && tick < stopTick);
  if (melodic.length === 0) return [];
  const clock = new Clock(song.timing);
  const parts = [...groupBy(melodic, (note) => note.part).values()];
  const ensemble: Ensemble = {
    meanKey: meanOf(melodic, (note) => note.key),
    loudest: parts.reduce(
      (most, part) =>
        Math.max(
          most,
          meanOf(part, (note) => note.level),
        ),
      1e-6,
    ),
    seconds: secondsWithNotes(melodic),
    lyricTimes: new Set(song.lyrics.map((lyric) => lyricSlot(clock.msAt(lyric.tick)))),
  };
  const [leader, ...others] = parts.map((part) => judge(song, part, ensemble)).sort((a, b) => b.score - a.score);
  const floor = meanOf(leader.line, (note) => note.key) - 14;
  const line = others
    .filter((other) => other.score > 1 && meanOf(other.line, (note) => note.key) > floor)
    .slice(0, MOST_STAND_INS)
    .reduce((filled, other) => fillRests(filled, other.line, melodic[0].startMs), leader.line);
  return withoutOverlaps(line);
}

/** The tune, between the start and stop points, as one note at a time. */
export function findMelody(song: Song): Note[] {
  return melodyAmong(song, playedNotes(song));
}
