import { type FmVoice, type Instrument, keyZone, notesOf, type Song, zoneMatches } from '#formats';
import { chipOscillatorsOf, fmProgramVoice } from '#render';
import type { Losses } from '../codes.js';
import { fmTimbre, instrumentTimbre, type Timbre, timbreDistance } from './timbre.js';

/** From here on General MIDI has drums and sound effects, which are no stand-in for a tune. */
const FIRST_UNPITCHED_PROGRAM = 115;

/** The programs are compared at one of these keys, so that few need rendering. */
const TEST_KEYS = [42, 60, 78];

/** A number is a guide if its program is this close in sound, or at most so many times further than the closest. */
const CLOSE_ENOUGH = 0.12;
const TOLERATED_RATIO = 2.5;

/** A sound further than this from every program, such as speech, has no closest one worth the name. */
const UNLIKE_ANY = 0.35;

/** Each instrument costs a rendered note, and only a contrived file has more. */
const MAX_INSTRUMENTS = 256;

/** Operators below -36 dB do not decide the pitch. */
const FAINT = 1 / 64;

const programTimbres = new Map<number, Timbre>();

/** Our FM set, which was fitted to a sampled bank, stands for General MIDI here: it needs no loading. */
function programTimbre(program: number, key: number): Timbre {
  const timbre = programTimbres.get(program * 128 + key) ?? fmTimbre(fmProgramVoice(program), key);
  programTimbres.set(program * 128 + key, timbre);
  return timbre;
}

/** The octaves above the written key at which a voice sounds, by its basic octave and multiples. */
function octaveShift(voice: FmVoice, key: number): number {
  const heard = chipOscillatorsOf(voice, key).filter(
    ({ level, attackSeconds }) => level > FAINT && attackSeconds < Infinity,
  );
  if (heard.length === 0) return 0;
  return Math.round(Math.log2(Math.min(...heard.map(({ frequency }) => frequency)) / 440) - (key - 69) / 12);
}

/** The timbre of the instrument's own sound at a key that it plays, moved to `testKey`. */
async function ownTimbre(instrument: Instrument, note: PlayedKey, testKey: number): Promise<Timbre | undefined> {
  const voices = instrument.zones
    .filter((zone) => zoneMatches(zone, note.key, note.velocity))
    .map(({ voice }) => voice);
  const own = voices.filter((voice) => voice.kind !== 'wavetable' || 'wave' in voice.source);
  if (own.length === 0) return undefined;
  const key = own[0].kind === 'fm' ? testKey - 12 * Math.min(2, octaveShift(own[0], testKey)) : testKey;
  return instrumentTimbre({ role: 'melodic', program: 0, zones: own.map((voice) => keyZone(voice)) }, key);
}

interface PlayedKey {
  key: number;
  velocity: number;
}

async function closestProgram(instrument: Instrument, notes: PlayedKey[]): Promise<number> {
  const middle = notes.sort((a, b) => a.key - b.key)[notes.length >> 1];
  const [testKey] = TEST_KEYS.toSorted((a, b) => Math.abs(a - middle.key) - Math.abs(b - middle.key));
  const timbre = await ownTimbre(instrument, middle, testKey);
  if (!timbre) return instrument.program;
  const distanceTo = (program: number): number => timbreDistance(timbre, programTimbre(program, testKey));
  const stated = distanceTo(instrument.program);
  if (stated <= CLOSE_ENOUGH) return instrument.program;
  const distances = Array.from({ length: FIRST_UNPITCHED_PROGRAM }, (_, program) => distanceTo(program));
  const least = Math.min(...distances);
  return least > UNLIKE_ANY || stated <= least * TOLERATED_RATIO ? instrument.program : distances.indexOf(least);
}

/**
 * The song with a General MIDI program for each of its own melodic instruments that sounds like it. A file's number is
 * kept where it is any guide: many are only the slot that the voice was put in. Call it before dropping the zones.
 */
export async function withClosestPrograms(song: Song, losses?: Losses): Promise<Song> {
  const isOwn = ({ role, zones, program }: Instrument): boolean =>
    role === 'melodic' && zones.length > 0 && program < FIRST_UNPITCHED_PROGRAM;
  if (!song.instruments.some(isOwn)) return song;
  const played = new Map<number, PlayedKey[]>();
  for (const note of notesOf(song)) {
    if (played.has(note.instrument)) played.get(note.instrument)?.push(note);
    else if (isOwn(song.instruments[note.instrument]) && played.size < MAX_INSTRUMENTS)
      played.set(note.instrument, [note]);
  }
  const instruments = [...song.instruments];
  for (const [index, notes] of played) {
    const program = await closestProgram(instruments[index], notes);
    if (program === instruments[index].program) continue;
    instruments[index] = { ...instruments[index], program, bank: undefined };
    losses?.add('program-chosen-by-sound', "General MIDI programs were chosen by sound in place of the file's numbers");
  }
  return { ...song, instruments };
}
