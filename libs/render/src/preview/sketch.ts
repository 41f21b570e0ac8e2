import { LevelProfile } from '../mastering/level-profile.js';
import {
  audibleFrames,
  ceilingOf,
  chunksOf,
  type Foresight,
  isTooLongToKeep,
  type MasterSettings,
  TARGET_LOUDNESS,
} from '../mastering/master.js';
import type { PlaybackOptions } from './options.js';
import { type Passage, perform, synthesisRate } from './performance.js';
import { playsFm } from './sounds.js';

/**
 * A sampler's high notes alias at this rate, but they keep their power, and loudness weighs all of the treble alike.
 * So a song is nearly as loud as at the full rate, for a third of the work.
 */
const SKETCH_RATE = 16000;

/** That fails for a song of nothing but the highest sounds, so its opening is played at both rates and compared. */
const OPENING_SECONDS = 4;
const MOST_DISAGREEMENT_LU = 0.5;

/** Where the limiter takes more, the gain depends on peaks, which only the real playing has. */
const MOST_LIMITING_LU = 1.5;

/** FM, recordings and filters at the output all sound otherwise at a low rate. */
function canSketch({ song }: Passage, { speaker }: PlaybackOptions, rate: number): boolean {
  return song.clips.length === 0 && !playsFm(song) && !speaker && synthesisRate(song, rate) === rate;
}

async function measure(
  passage: Passage,
  options: PlaybackOptions,
  rate: number,
  seconds: number,
): Promise<LevelProfile> {
  const frames = Math.ceil(seconds * rate);
  const profile = new LevelProfile(rate, frames, true);
  const performance = await perform(passage, options, rate, rate);
  for (const chunk of chunksOf(performance.read, options.channels ?? 2, frames)) profile.add(chunk);
  performance.close();
  return profile;
}

/** For audio that would otherwise be played twice in full: what a quick playing says of its level, if that will do. */
export async function sketch(
  passage: Passage,
  options: PlaybackOptions,
  settings: MasterSettings,
): Promise<Foresight | undefined> {
  if (settings.normalizeUnder === undefined || !isTooLongToKeep(settings)) return undefined;
  if (!canSketch(passage, options, settings.rate)) return undefined;
  const scale = SKETCH_RATE / settings.rate;
  const sketched = await measure(passage, options, SKETCH_RATE, settings.frames / settings.rate);
  const frames = audibleFrames(settings, sketched, scale);
  const { gain } = sketched.amplificationFor(TARGET_LOUDNESS, ceilingOf(settings), frames * scale);
  const unlimited = (profile: LevelProfile, length?: number): number =>
    profile.loudnessAfter(profile.limited(gain, Infinity), length) ?? NaN;

  const opening = await measure(passage, options, settings.rate, OPENING_SECONDS);
  const disagreement = unlimited(opening) - unlimited(sketched, OPENING_SECONDS * SKETCH_RATE);
  const limiting = unlimited(sketched, frames * scale) - TARGET_LOUDNESS;
  return Math.abs(disagreement) <= MOST_DISAGREEMENT_LU && Math.abs(limiting) <= MOST_LIMITING_LU
    ? { gain, frames }
    : undefined;
}
