import { Clock, cutAt, fadeCurve, playingTimeMs, type Song, type SoundBank } from '#formats';
import {
  amplitudeOf,
  isRecording,
  LONGEST_LOOP_REST_MS,
  masterSignals,
  peakOf,
  type PlaybackOptions,
  type Quality,
  renderPcm,
  soundSpanOf,
} from '#render';
import { musicalEndMs } from '../../analysis/index.js';
import type { RecordingSpec } from './specs.js';

/** Whoever made a recording meant a pause up to this long before it. */
const LONGEST_LEAD_MS = 2000;
const CUT_FADE_SECONDS = 1;
/** How long a loop's last notes and reverb ring into its start. */
const TAIL_MS = 2000;
const TAIL_FADE_SECONDS = 0.5;
/** A recording has no tail, so its end is faded across its start. */
const CROSSFADE_MS = 10;
const SILENCE_DECIBELS = -60;

/** The stretch of a song that a recording holds, from the song's start point. */
export interface Stretch {
  startMs: number;
  endMs: number;
  /** How much of the song comes after it. */
  cutMs: number;
  /** How long the recording may be, with the ring of its last notes. */
  mostMs: number;
}

export async function stretchWithin(
  song: Song,
  spec: RecordingSpec,
  mostMs: number,
  bank?: SoundBank,
): Promise<Stretch> {
  const soundMs = (await renderPcm(song, { bank, trim: true, duration: 0.01 })).startMs;
  const startMs = isRecording(song) && !spec.loops && soundMs <= LONGEST_LEAD_MS ? 0 : soundMs;
  // A length in ticks is rarely whole milliseconds, and one that was asked for must not be cut again.
  const musicalMs = await musicalEndMs(song, startMs + mostMs + 1);
  const endMs = musicalMs > startMs + mostMs / 2 ? musicalMs : Math.min(playingTimeMs(song), startMs + mostMs);
  return { startMs, endMs, cutMs: playingTimeMs(song) - endMs, mostMs };
}

/** A stretch as sound, and where in it the loop ends and its tail begins. */
interface Take {
  channels: Float32Array[];
  frames: number;
}

type Playback = PlaybackOptions & { rate: number };

function framesIn(ms: number, { rate }: Playback): number {
  return Math.round((ms * rate) / 1000);
}

async function playOnce(song: Song, { startMs, endMs, cutMs, mostMs }: Stretch, playback: Playback): Promise<Take> {
  const ending = cutMs > 0 ? { duration: Math.min(mostMs, endMs - startMs) / 1000, fadeOut: CUT_FADE_SECONDS } : {};
  const { channels } = await renderPcm(song, { ...playback, duration: mostMs / 1000, ...ending });
  return { channels, frames: Math.min(channels[0].length, framesIn(endMs - startMs, playback)) };
}

async function playScoreLoop(song: Song, { startMs, endMs }: Stretch, playback: Playback): Promise<Take> {
  const clock = new Clock(song.timing);
  const originMs = clock.msAt(song.startTick);
  const cut = cutAt({ ...song, stopTick: undefined }, Math.round(clock.tickAt(originMs + endMs)));
  const lastMs = clock.msAt(soundSpanOf(cut)?.last ?? cut.endTick) - originMs;
  const loopMs = endMs - lastMs > LONGEST_LOOP_REST_MS && lastMs > startMs + LONGEST_LOOP_REST_MS ? lastMs : endMs;
  const ringing = { ...cut, stopTick: undefined, endTick: Math.ceil(clock.tickAt(originMs + endMs + TAIL_MS)) };
  const duration = (loopMs - startMs + TAIL_MS) / 1000;
  const { channels } = await renderPcm(ringing, { ...playback, duration, fadeOut: TAIL_FADE_SECONDS });
  return { channels, frames: framesIn(loopMs - startMs, playback) };
}

async function playRecordingLoop(song: Song, { startMs, endMs }: Stretch, playback: Playback): Promise<Take> {
  const duration = (endMs - startMs + CROSSFADE_MS) / 1000;
  const { channels } = await renderPcm(song, { ...playback, duration, fadeIn: 0, fadeOut: 0 });
  const floor = Math.max(...channels.map(peakOf)) * amplitudeOf(SILENCE_DECIBELS);
  const heard = 1 + Math.max(...channels.map((signal) => signal.findLastIndex((sample) => Math.abs(sample) > floor)));
  const { length } = channels[0];
  const end = heard > 0 && length - heard > framesIn(LONGEST_LOOP_REST_MS, playback) ? heard : length;
  const overlap = Math.min(framesIn(CROSSFADE_MS, playback), end >> 1);
  for (const signal of channels) {
    for (let at = 0; at < overlap; at++) {
      signal[at] *= fadeCurve(at / overlap);
      signal[end - overlap + at] *= 1 - fadeCurve(at / overlap);
    }
  }
  return { channels: channels.map((signal) => signal.subarray(0, end)), frames: end - overlap };
}

/** What follows the loop's end is mixed into its start. That comes after the limiter, which would leave a step. */
function folded(channels: readonly Float32Array[], frames: number, ceiling: number): Float32Array[] {
  const loops = channels.map((signal) => {
    const loop = signal.slice(0, frames);
    for (let at = frames; at < signal.length; at++) loop[at % frames] += signal[at];
    return loop;
  });
  const gain = ceiling / Math.max(...loops.map(peakOf));
  return gain < 1 ? loops.map((loop) => loop.map((sample) => sample * gain)) : loops;
}

/** The finished sound of a stretch, at a quality's rate and channels. */
export async function soundOf(
  song: Song,
  stretch: Stretch,
  spec: RecordingSpec,
  { rate, channels, bank }: Quality & { bank?: SoundBank },
): Promise<Float32Array[]> {
  const play = !spec.loops ? playOnce : isRecording(song) ? playRecordingLoop : playScoreLoop;
  const mostMs = Math.min(stretch.mostMs, 1000 * (spec.mostSeconds - (spec.paddingFrames ?? 0) / rate));
  const take = await play(song, { ...stretch, mostMs }, { bank, rate, channels, trim: stretch.startMs > 0 });
  const frames = Math.max(1, take.frames);
  const mastered = await masterSignals(take.channels, { ...spec.levelling, rate, leastFrames: frames });
  return spec.loops ? folded(mastered, frames, amplitudeOf(spec.levelling.normalizeUnder ?? 0)) : mastered;
}
