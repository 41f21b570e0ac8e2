import type { PcmReader } from '../signal/rate-converter.js';
import { type Chunk, keep, MAX_KEPT_SAMPLES, replay } from './kept-audio.js';
import { type Amplification, LevelProfile } from './level-profile.js';
import { CHUNK_FRAMES, masterKernel } from './master-kernel.js';
import { type Waveform, WaveformTracer } from './waveform.js';

export const TARGET_LOUDNESS = -16;

/** Without normalizing, the synthesizer is turned down by 12 dB, and limited only where it would still clip. */
const PLAIN_GAIN = 0.25;
const PLAIN_CEILING = 0.98;

/** A tail has died away once it is this far below the peak. */
const TAIL_DECIBELS = 66;

/** Some finished audio. The next chunk of any rendering overwrites it. */
export interface MasteredChunk {
  channels: Float32Array[];
  interleaved(): Int16Array;
}

export interface MasterSettings {
  rate: number;
  channels: number;
  frames: number;
  /** When normalizing, silence after this many frames is dropped. */
  leastFrames: number;
  /** The true peak to stay under, in decibels. Without it the loudness is left alone. */
  normalizeUnder?: number;
  /** In LUFS; `TARGET_LOUDNESS` by default. */
  loudness?: number;
  waveformPoints: number;
}

/** The gain that normalizes a signal, and where its tail ends, known without measuring the signal itself. */
export interface Foresight {
  gain: number;
  frames: number;
}

export function isTooLongToKeep({ frames, channels }: MasterSettings): boolean {
  return frames * channels > MAX_KEPT_SAMPLES;
}

export function ceilingOf({ normalizeUnder }: MasterSettings): number {
  return normalizeUnder === undefined ? PLAIN_CEILING : 10 ** (normalizeUnder / 20);
}

/** The length without a tail that has died away. `scale` is the profile's rate as a share of the signal's. */
export function audibleFrames(
  { frames, leastFrames }: MasterSettings,
  profile: LevelProfile,
  scale: number = 1,
): number {
  return Math.min(frames, Math.max(leastFrames, Math.round(profile.framesWithin(TAIL_DECIBELS) / scale)));
}

/** Sets the level of a signal, in memory that does not depend on its length. */
export class Master {
  /** The frames given out so far. */
  done = 0;
  private readonly tracer: WaveformTracer;

  private constructor(
    private readonly settings: MasterSettings,
    readonly frames: number,
    private readonly profile: LevelProfile,
    private readonly amplification: Amplification,
    private readonly input: Iterable<Chunk>,
  ) {
    this.tracer = new WaveformTracer(settings.rate, frames, settings.waveformPoints);
  }

  /**
   * `again` starts the signal over, and must give the same samples as `read`. With `foresight`, the signal is read once,
   * as it is given out.
   */
  static async prepare(
    read: PcmReader,
    again: () => Promise<PcmReader>,
    settings: MasterSettings,
    foresight?: Foresight,
  ): Promise<Master> {
    const { rate, channels, normalizeUnder, loudness = TARGET_LOUDNESS } = settings;
    const profile = new LevelProfile(rate, settings.frames, normalizeUnder !== undefined);
    const firstPass = chunksOf(read, channels, settings.frames);
    const known = normalizeUnder === undefined ? { gain: PLAIN_GAIN, frames: settings.frames } : foresight;
    if (known) {
      const limited = profile.limited(known.gain, ceilingOf(settings));
      return new Master(settings, known.frames, profile, limited, measuredAhead(firstPass, profile));
    }
    const kept: Chunk[] | undefined = isTooLongToKeep(settings) ? undefined : [];
    for (const chunk of firstPass) {
      profile.add(chunk);
      kept?.push(keep(chunk));
    }
    const frames = audibleFrames(settings, profile);
    const amplification = profile.amplificationFor(loudness, ceilingOf(settings), frames);
    const input = kept ? replay(kept) : chunksOf(await again(), channels, frames);
    return new Master(settings, frames, profile, amplification, input);
  }

  *chunks(): Generator<MasteredChunk> {
    const { profile, amplification } = this;
    const output = masterKernel();
    const { sliceFrames } = profile;
    let [slice, gain] = [0, Infinity];
    for (const chunk of this.input) {
      const frames = Math.min(CHUNK_FRAMES, this.frames - this.done);
      if (frames <= 0) return;
      if (slice === 0) gain = profile.gainAt(0, gain, amplification);
      output.load(chunk);
      for (let start = 0; start < frames; start += sliceFrames) {
        const from = gain;
        gain = profile.gainAt(++slice, from, amplification);
        output.amplify(start, sliceFrames, from, gain);
      }
      this.tracer.add(output, frames);
      this.done += frames;
      yield {
        channels: chunk.map((_, channel) => output.channels[channel].subarray(0, frames)),
        interleaved: () => {
          output.interleave(CHUNK_FRAMES, this.settings.channels);
          return output.interleaved.subarray(0, frames * this.settings.channels);
        },
      };
    }
  }

  /** Call it after the last chunk. */
  levels(): { peak: number; loudness: number | null; waveform: Waveform } {
    const loudness = this.profile.loudnessAfter(this.amplification, this.frames);
    return {
      peak: Number(this.tracer.peak.toFixed(5)),
      loudness: loudness === undefined ? null : Number(loudness.toFixed(2)),
      waveform: this.tracer.finish(),
    };
  }
}

/** Each chunk stays as it is while the next is read. */
export function* chunksOf(read: PcmReader, channels: number, frames: number): Generator<Chunk> {
  const pair = [0, 1].map(() => Array.from({ length: channels }, () => new Float32Array(CHUNK_FRAMES)));
  for (let index = 0; index * CHUNK_FRAMES < frames; index++) {
    const chunk = pair[index % 2];
    const count = Math.min(CHUNK_FRAMES, frames - index * CHUNK_FRAMES);
    read(chunk.map((channel) => channel.fill(0, count).subarray(0, count)));
    yield chunk;
  }
}

/** Holds each chunk back until the next has been measured, since the limiter looks ahead. */
function* measuredAhead(chunks: Iterable<Chunk>, profile: LevelProfile): Generator<Chunk> {
  let held: Chunk | undefined;
  for (const chunk of chunks) {
    profile.add(chunk);
    if (held) yield held;
    held = chunk;
  }
  if (held) yield held;
}
