import {
  CHORD_TYPES,
  type ChordType,
  DEFAULT_MICROS_PER_QUARTER,
  type NoteName,
  type Song,
  type TempoChange,
} from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { CHORD_LETTERS, NATURAL, REHEARSAL_NAMES } from '../conventions.js';
import { NO_BYTES, type SmafMasterTrack } from '../document.js';
import type { MasterChordName } from '../sequence/events.js';
import { type Schedule, TIME_BASE } from './schedule.js';
import { SequenceBuilder } from './sequence-builder.js';

const DENOMINATORS = [2, 4, 8, 16, 32];
const MAX_NUMERATOR = 64;
const NO_CHORD_TYPE = 127;
const MAX_TEMPO = 2 ** 28 - 1;

function chordName({ letter, accidental }: NoteName, type: ChordType | undefined): MasterChordName {
  return {
    accidental: NATURAL + Math.max(-NATURAL, Math.min(NATURAL, accidental)),
    letter: CHORD_LETTERS.indexOf(letter) + 1,
    chordType: type ? CHORD_TYPES.indexOf(type) : NO_CHORD_TYPE,
  };
}

function temposOf({ timing, statedTempos }: Song): TempoChange[] {
  if (!timing.metrical) return statedTempos;
  const opening = timing.tempos.at(0)?.tick === 0 ? [] : [{ tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER }];
  return [...opening, ...timing.tempos].filter(
    (tempo, index, all) => tempo.microsPerQuarter !== all[index - 1]?.microsPerQuarter,
  );
}

/** The tempo, metre, key, chords and rehearsal marks (SMAF 8); nothing for a song that has none. */
export function masterTrackOf(song: Song, schedule: Schedule, losses: SmafLosses): SmafMasterTrack | undefined {
  const sequence = new SequenceBuilder('Mssq', 'master');
  for (const { tick, ...metre } of song.timeSignatures) {
    const { numerator, denominator } =
      metre.denominator === 1 ? { numerator: metre.numerator * 2, denominator: 2 } : metre;
    const fits = DENOMINATORS.includes(denominator) && numerator >= 1 && numerator <= MAX_NUMERATOR;
    if (fits) sequence.add(schedule.tickOf(tick), { type: 'timeSignature', numerator, denominator });
    else losses.add('smaf-annotations-dropped', 'The master track has no code for a time signature');
  }
  for (const { tick, sharps, minor } of song.keySignatures)
    sequence.add(schedule.tickOf(tick), { type: 'keySignature', sharps, minor });
  for (const { tick, microsPerQuarter } of temposOf(song)) {
    sequence.add(schedule.tickOf(tick), {
      type: 'tempo',
      microsPerQuarter: Math.min(MAX_TEMPO, Math.round(microsPerQuarter)),
    });
  }
  for (const { tick, name } of song.marks.filter(({ kind }) => kind === 'rehearsal')) {
    const mark = REHEARSAL_NAMES.indexOf(name.replaceAll("'", ''));
    if (mark >= 0) sequence.add(schedule.tickOf(tick), { type: 'rehearsal', mark });
    if (REHEARSAL_NAMES[mark] !== name)
      losses.add('smaf-annotations-dropped', 'Rehearsal marks have no variations in SMAF');
  }
  for (const { tick, root, type, bass, bassType } of song.chords) {
    sequence.add(schedule.tickOf(tick), {
      type: 'chord',
      root: chordName(root, type),
      bass: bass && chordName(bass, bassType),
    });
  }
  if (sequence.isEmpty) return undefined;
  const header = { formatType: 0, sequenceType: 0, durationBase: TIME_BASE, option: NO_BYTES };
  return { kind: 'masterTrack', id: 'MSTR', ...header, chunks: [sequence.finish(0)] };
}
