import {
  Clock,
  EventKind,
  eventsOf,
  mixedToMono,
  type SampledVoice,
  type Song,
  type Wave,
  waveChannel,
} from '#formats';
import { decodeWave, fadeEnds, normalisedWave, resampleSignal, signalsOf } from '#render';
import { attenuationOf, envelopeParameters, placement } from './articulation.js';
import type { BakingLosses } from '../reports/baking-codes.js';
import { flatEnvelope } from './levels.js';
import { bytesPerSample, mostFrames, type Quality } from './quality.js';

/** Half the limit on a tone, so that the result can be read again. */
const CLIPS_BUDGET_BYTES = 8 * 2 ** 20;
/** The pieces of a long clip overlap by this much, because a player starts notes only every few milliseconds. */
const OVERLAP_SECONDS = 0.01;
const STOPS_AT_ONCE = flatEnvelope(Infinity);

/** A stretch of a clip that one note plays. */
export interface ClipPiece {
  startMs: number;
  endMs: number;
  /** One, or the left and the right. */
  voices: SampledVoice[];
}

/** For each clip that is played, the seconds of it that are. */
function playedSeconds(song: Song): Map<number, number> {
  const clock = new Clock(song.timing);
  const seconds = new Map<number, number>();
  for (const { kind, tick, duration, data1 } of eventsOf(song.events)) {
    if (kind !== EventKind.Clip) continue;
    seconds.set(data1, Math.max(seconds.get(data1) ?? 0, (clock.msAt(tick + duration) - clock.msAt(tick)) / 1000));
  }
  return seconds;
}

/** The waves to store for a clip, each with its pan from -1 to 1 and its amplitude. */
function placedChannels(wave: Wave, stereo: boolean, ownPan?: number): { wave: Wave; pan?: number; gain: number }[] {
  const pan = ownPan === undefined ? undefined : ownPan / 63.5 - 1;
  if (wave.channels !== 2 || !stereo) return [{ wave: mixedToMono(wave), pan, gain: 1 }];
  const angle = ((pan ?? 0) + 1) * (Math.PI / 4);
  return [
    { wave: waveChannel(wave, 0), pan: -1, gain: Math.cos(angle) },
    { wave: waveChannel(wave, 1), pan: 1, gain: Math.sin(angle) },
  ];
}

function clipVoice(samples: Float32Array, rate: number, { pan, gain }: { pan?: number; gain: number }): SampledVoice {
  const normalised = normalisedWave(samples, rate);
  const { parameters, modulators } = placement(pan, 0);
  const attenuation = attenuationOf(gain * normalised.gain);
  return {
    kind: 'sampled',
    wave: normalised.wave,
    rootKey: 0,
    exclusiveGroup: 0,
    parameters: { ...parameters, ...envelopeParameters(STOPS_AT_ONCE), attenuation },
    modulators,
  };
}

function piecesOf(
  channels: ReturnType<typeof placedChannels>,
  seconds: number,
  rate: number,
  longest: number,
): ClipPiece[] {
  const signals = channels.map(({ wave }) => {
    const played = signalsOf(wave)[0].subarray(0, Math.ceil((seconds + OVERLAP_SECONDS) * wave.sampleRate));
    return resampleSignal(played, wave.sampleRate, rate);
  });
  const [{ length }] = signals;
  const overlap = Math.round(OVERLAP_SECONDS * rate);
  const pieces: ClipPiece[] = [];
  for (let start = 0, end = 0; end < length; start = end - overlap) {
    end = Math.min(length, start + longest);
    const voices = signals.map((signal, channel) => {
      const samples = signal.slice(start, end);
      fadeEnds(samples, start > 0 ? overlap : 0, end < length ? overlap : 0);
      return clipVoice(samples, rate, channels[channel]);
    });
    pieces.push({ startMs: (1000 * start) / rate, endMs: end < length ? (1000 * end) / rate : Infinity, voices });
  }
  return pieces;
}

/** The sampled voices for each clip that the song plays, by its index. */
export async function bakeClips(song: Song, quality: Quality, losses: BakingLosses): Promise<Map<number, ClipPiece[]>> {
  const clips = [];
  for (const [index, played] of playedSeconds(song)) {
    const wave = await decodeWave(song.clips[index].wave);
    const seconds = Math.min(played, wave.frames / wave.sampleRate);
    clips.push({ index, wave, seconds, rate: Math.min(wave.sampleRate, quality.waveRate) });
  }
  const monoBytes = clips.map(({ seconds, rate }) => seconds * rate * bytesPerSample(quality));
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
  const stereo =
    quality.stereo && sum(clips.map(({ wave }, at) => wave.channels * monoBytes[at])) <= CLIPS_BUDGET_BYTES;
  const share = Math.min(1, CLIPS_BUDGET_BYTES / sum(monoBytes));
  return new Map(
    clips.map(({ index, wave, seconds, rate: highest }) => {
      const rate = Math.max(1, Math.floor(highest * share));
      const channels = placedChannels(wave, stereo, song.clips[index].pan);
      if (rate < Math.floor(wave.sampleRate)) losses.add('waves-reduced', 'Waves are stored at a lower sample rate');
      if (channels.length < wave.channels) losses.add('waves-reduced', 'Stereo clips are stored in mono');
      const pieces = piecesOf(channels, seconds, rate, mostFrames(quality));
      if (pieces.length > 1) losses.add('clips-split', 'Long audio clips play as several notes, one after another');
      return [index, pieces];
    }),
  );
}
