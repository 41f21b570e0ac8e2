import {
  Clock,
  DEFAULT_MICROS_PER_QUARTER,
  EventKind,
  isAudible,
  instrumentsByRow,
  type LossLog,
  type Note,
  type Song,
  type Tune,
  TUNE_TEMPO_RANGE,
  type TuneStep,
  type TuneStyle,
} from '#formats';
import { findMelody } from '../../analysis/index.js';
import { TranscodeError } from '../../errors.js';
import { effectSpans, runsMotor, type Span } from '../effect-spans.js';
import type { MELODY_LOSSES } from '../../reports/melody-codes.js';
import { LONGEST_SPAN, type Notation, type Spelled, type Timed, UNITS_PER_QUARTER, unitsOf } from './rhythm.js';

/** Multiples of the song's tempo to write in: a faster one reaches shorter notes, and 1.5 makes triplets plain. */
const TEMPO_FACTORS = [1, 2, 1.5, 3, 0.5];
/** Another tempo or style has to be this much better than the one before it. */
const LOYALTY = 0.7;
const UNHEARD_ERROR_MS = 5;
/** The choice among tempos and styles is made on the opening notes. */
const TRIAL_NOTES = 400;
/** What text ringtones are played on here, so that no instrument is lost with it. */
const SQUARE_LEAD = 80;

type Losses = LossLog<keyof typeof MELODY_LOSSES>;

/** What a text format can say. */
export interface Dialect {
  notation: Notation;
  styles: readonly TuneStyle[];
  keys: readonly [lowest: number, highest: number];
  /** Where it has only these, and not every whole number. */
  tempos?: readonly number[];
}

function writtenTempo(tempo: number, { tempos }: Dialect): number {
  const distance = (one: number): number => Math.abs(Math.log(one / tempo));
  return tempos?.reduce((best, one) => (distance(one) < distance(best) ? one : best)) ?? Math.round(tempo);
}

/** The tempo that is in force for longest while the melody plays. */
function mainTempo({ timing }: Song, melody: readonly Note[]): number {
  const [clock, from, to] = [new Clock(timing), melody[0].startMs, melody[melody.length - 1].endMs];
  const tempos = [{ tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER }, ...timing.tempos];
  const durations = new Map<number, number>();
  tempos.forEach(({ tick, microsPerQuarter }, index) => {
    const until = index + 1 < tempos.length ? clock.msAt(tempos[index + 1].tick) : Infinity;
    const ms = Math.max(0, Math.min(to, until) - Math.max(from, clock.msAt(tick)));
    durations.set(microsPerQuarter, (durations.get(microsPerQuarter) ?? 0) + ms);
  });
  const exact = 60e6 / [...durations].sort(([, a], [, b]) => b - a)[0][0];
  const octaves =
    Math.max(0, Math.ceil(Math.log2(TUNE_TEMPO_RANGE.slowest / exact))) -
    Math.max(0, Math.ceil(Math.log2(exact / TUNE_TEMPO_RANGE.fastest)));
  return exact * 2 ** octaves;
}

function timed(melody: readonly Note[], endMs: number, tempo: number): Timed[] {
  const unitsPerMs = (tempo * UNITS_PER_QUARTER) / 60_000;
  return melody.map(({ startMs, endMs: noteEndMs }, index) => {
    const [start, end] = [startMs * unitsPerMs, noteEndMs * unitsPerMs];
    // The last note is followed by what is left of the song, up to a whole note, and is never too short to write.
    const afterLast = Math.max(
      start + UNITS_PER_QUARTER / 8,
      end,
      Math.min(endMs * unitsPerMs, end + 4 * UNITS_PER_QUARTER),
    );
    return {
      start,
      sounding: end - start,
      next: index + 1 < melody.length ? melody[index + 1].startMs * unitsPerMs : afterLast,
    };
  });
}

function chooseSetting(
  song: Song,
  melody: readonly Note[],
  endMs: number,
  dialect: Dialect,
): { tempo: number; style: TuneStyle } {
  const main = mainTempo(song, melody);
  const tempos = TEMPO_FACTORS.map((factor) => main * factor).filter(
    (tempo) => Math.round(tempo) >= TUNE_TEMPO_RANGE.slowest && Math.round(tempo) <= TUNE_TEMPO_RANGE.fastest,
  );
  let best = { tempo: main, style: dialect.styles[0], cost: Infinity };
  for (const tempo of tempos) {
    const notes = timed(melody, endMs, tempo).slice(0, TRIAL_NOTES);
    // A tempo that a short list lacks makes every note a little too long or too short.
    const stretch = dialect.tempos ? Math.abs(writtenTempo(tempo, dialect) / tempo - 1) : 0;
    const drift = stretch * (notes[notes.length - 1].next - notes[0].start);
    const costs = dialect.styles.map((style) => (dialect.notation.spell(notes, style).cost + drift) / tempo);
    const cost = Math.min(...costs);
    const isAlreadyGood = best.cost * best.tempo < notes.length / 2;
    if (!isAlreadyGood && cost < best.cost * LOYALTY)
      best = { tempo, style: dialect.styles[costs.indexOf(cost)], cost };
  }
  return best;
}

/** Moves the whole melody by the fewest octaves that fit the most of it, and then the notes that are still outside. */
function keysWithin(melody: readonly Note[], [lowest, highest]: Dialect['keys'], losses: Losses): number[] {
  const fitting = (shift: number): number =>
    melody.filter(({ key }) => key + shift >= lowest && key + shift <= highest).length;
  const shifts = [0, 12, -12, 24, -24, 36, -36, 48];
  const counts = shifts.map(fitting);
  const shift = shifts[counts.indexOf(Math.max(...counts))];
  const keys = melody.map(({ key }) => {
    const moved = key + shift;
    return (
      moved + 12 * (Math.max(0, Math.ceil((lowest - moved) / 12)) - Math.max(0, Math.ceil((moved - highest) / 12)))
    );
  });
  const moved = keys.filter((key, index) => key !== melody[index].key).length;
  losses.add('octave-moved', 'Notes were moved by octaves into the range of the target', moved);
  return keys;
}

/** Tells, for ticks in rising order, whether each lies in a span. */
function follower(spans: readonly Span[]): (tick: number) => boolean {
  let index = 0;
  return (tick) => {
    while (index < spans.length && spans[index].end <= tick) index++;
    return index < spans.length && spans[index].start <= tick;
  };
}

function stepsOf(
  song: Song,
  melody: readonly Note[],
  keys: readonly number[],
  spelled: readonly Spelled[],
  msPerUnit: number,
): TuneStep[] {
  const clock = new Clock(song.timing);
  const vibrates = follower(effectSpans(song, runsMotor));
  const lights = follower(effectSpans(song, (part) => part.lights === true));
  return spelled.flatMap(({ length, rests }, index) => {
    let ms = melody[index].startMs;
    const pieces = length ? [{ key: keys[index], length }, ...rests.map((rest) => ({ length: rest }))] : [];
    return pieces.map((piece): TuneStep => {
      const lengthMs = unitsOf(piece.length) * msPerUnit;
      const tick = clock.tickAt(ms + lengthMs / 4);
      ms += lengthMs;
      return { ...piece, vibrates: vibrates(tick), lights: lights(tick) };
    });
  });
}

function reportAccompaniment(song: Song, melody: readonly Note[], losses: Losses): void {
  const { kind } = song.events;
  const playing = instrumentsByRow(song);
  const sounds = kind.filter(
    (one, row) => one === EventKind.Clip || (one === EventKind.Note && isAudible(song.instruments[playing[row]].role)),
  );
  losses.add(
    'accompaniment-dropped',
    'Notes and recordings outside the melody were dropped',
    sounds.length - melody.length,
  );
  const controls = kind.filter((one) => one !== EventKind.Note && one !== EventKind.Clip).length;
  const voices = new Set(melody.map(({ instrument }) => song.instruments[instrument]));
  const timbres = [...voices].filter(({ program, zones }) => program !== SQUARE_LEAD || zones.length > 0).length;
  const dynamics = new Set(melody.map(({ velocity }) => velocity)).size - 1;
  losses.add('expression-dropped', 'Instruments, dynamics and controllers were dropped', controls + timbres + dynamics);
}

/** The melody of a song, in written lengths at one tempo. */
export function tuneOf(song: Song, dialect: Dialect, losses: Losses): Tune {
  const melody = findMelody(song);
  if (melody.length === 0)
    throw new TranscodeError('nothing-to-convert', 'The song has no pitched notes to make a melody of');
  const endMs = new Clock(song.timing).msAt(song.stopTick ?? song.endTick);
  const { tempo, style } = chooseSetting(song, melody, endMs, dialect);
  const notes = timed(melody, endMs, tempo);
  const { spelled } = dialect.notation.spell(notes, style);
  const msPerUnit = 60_000 / (tempo * UNITS_PER_QUARTER);

  reportAccompaniment(song, melody, losses);
  const rounded = spelled.filter(
    ({ length, error }) => length && Math.abs(error) * msPerUnit > UNHEARD_ERROR_MS,
  ).length;
  losses.add('rhythm-rounded', 'Notes were moved to the nearest written time', rounded);
  const written = writtenTempo(tempo, dialect);
  if (Math.abs(tempo - written) > 0.01) losses.add('rhythm-rounded', `The tempo was rounded to ${written}`);
  losses.add(
    'short-notes-dropped',
    'Notes too short to be written were dropped',
    spelled.filter(({ length }) => !length).length,
  );
  losses.add(
    'rests-shortened',
    'Long pauses were shortened',
    notes.filter(({ start, next }) => next - start > LONGEST_SPAN).length,
  );
  const steps = stepsOf(song, melody, keysWithin(melody, dialect.keys, losses), spelled, msPerUnit);
  return { tempo: written, style, steps };
}
