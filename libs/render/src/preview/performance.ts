import { fadeCurve, playedSection, type Song, spliceSong } from '#formats';
import { CHIP_SAMPLE_RATE } from '../chip-laws/key-scaling.js';
import { YamahaChip } from '../chip/yamaha-chip.js';
import { filtered, outputCoupling, smallSpeaker } from '../mastering/filters.js';
import { convertRate, type PcmReader } from '../signal/rate-converter.js';
import { type StereoBlock, type Substitution, Synthesizer } from '../synth/index.js';
import { Ruler } from './arrangement.js';
import type { PlaybackOptions } from './options.js';
import { isRecording, playsFm } from './sounds.js';

/** Below this rate a sampler's high notes alias, so the song is synthesized faster and brought down. */
const LOWEST_SYNTHESIS_RATE = 32000;

/** The rate converter reads a little past the end. */
const OVERRUN_MS = 20;

/** Longer than the fade with which a cut clip starts. */
const RUN_UP_MS = 100;

/** A stretch of a song, in milliseconds. */
export interface Passage {
  song: Song;
  /** From that song's start point, through all its loops. */
  startMs: number;
  durationMs: number;
  fadeInMs: number;
  fadeOutMs: number;
}

export interface Performance {
  /** Gives silence after the end. */
  read: PcmReader;
  substitutions: readonly Substitution[];
  /** Those so far. */
  maskedParts(): number[];
  /** Hands its kernels on to the next performance. Nothing may be read afterwards. */
  close(): void;
}

/** FM runs at the chips' own rate, so that a song sounds the same at every output rate. */
export function synthesisRate(song: Song, rate: number): number {
  return playsFm(song) || rate < LOWEST_SYNTHESIS_RATE ? CHIP_SAMPLE_RATE : rate;
}

function readerOf(synthesizer: Synthesizer): PcmReader {
  let block: StereoBlock | undefined;
  let used = 0;
  return ([first, second]) => {
    let filled = 0;
    while (filled < first.length) {
      if (!block || used === block.left.length) [block, used] = [synthesizer.render(), 0];
      if (!block) break;
      const count = Math.min(first.length - filled, block.left.length - used);
      const [left, right] = [block.left.subarray(used, used + count), block.right.subarray(used, used + count)];
      if (second) {
        first.set(left, filled);
        second.set(right, filled);
      } else {
        for (let frame = 0; frame < count; frame++) first[filled + frame] = (left[frame] + right[frame]) * Math.SQRT1_2;
      }
      filled += count;
      used += count;
    }
    first.fill(0, filled);
    second?.fill(0, filled);
  };
}

function scale(channels: readonly Float32Array[], at: number, gain: number): void {
  for (let channel = 0; channel < channels.length; channel++) channels[channel][at] *= gain;
}

function withFades(read: PcmReader, { durationMs, fadeInMs, fadeOutMs }: Passage, rate: number): PcmReader {
  const [frames, fadeIn, fadeOut] = [durationMs, fadeInMs, fadeOutMs].map((ms) => Math.round((ms * rate) / 1000));
  let start = 0;
  return (channels) => {
    read(channels);
    const end = Math.min(frames, start + channels[0].length);
    for (let frame = start; frame < Math.min(end, fadeIn); frame++)
      scale(channels, frame - start, fadeCurve(frame / fadeIn));
    for (let frame = Math.max(start, frames - fadeOut); frame < end; frame++) {
      scale(channels, frame - start, fadeCurve((frames - 1 - frame) / fadeOut));
    }
    start += channels[0].length;
  };
}

/** The synthesizer plays a clip from its start to reach a passage, which for a recording means decoding all of that. */
function withoutRunUp(passage: Passage, { loops = 1 }: PlaybackOptions): Passage {
  const { song, startMs } = passage;
  const isCoded = song.clips.some(({ wave }) => wave.data.coding === 'recording');
  if (!isCoded || loops > 1 || startMs <= RUN_UP_MS || !isRecording(song)) return passage;
  const ruler = new Ruler(song);
  const from = ruler.tickAt(startMs - RUN_UP_MS);
  return {
    ...passage,
    song: spliceSong(song, [{ ...playedSection(song), from }]),
    startMs: startMs - ruler.msAt(from),
  };
}

/** Starts to play a passage. Each call gives the same samples. */
export async function perform(
  passage: Passage,
  options: PlaybackOptions,
  rate: number,
  sampleRate: number = synthesisRate(passage.song, rate),
): Promise<Performance> {
  const { song, startMs, durationMs } = withoutRunUp(passage, options);
  const { bank, channels = 2, effects, polyphony, mute, solo, loops } = options;
  const chip = new YamahaChip(song, sampleRate);
  const synthesizer = await Synthesizer.create(song, {
    sampleRate,
    bank: bank === 'fm' ? undefined : bank,
    chip,
    effects,
    polyphony,
    mute,
    solo,
    loops,
    startMs,
    durationMs: durationMs + OVERRUN_MS,
  });
  const converted = convertRate(readerOf(synthesizer), channels, sampleRate, rate);
  const heard = filtered(converted, options.speaker ? smallSpeaker(rate) : playsFm(song) ? outputCoupling(rate) : []);
  return {
    read: withFades(heard, passage, rate),
    substitutions: synthesizer.substitutions,
    maskedParts: () => synthesizer.maskedParts,
    close() {
      synthesizer.close();
      chip.close();
    },
  };
}
