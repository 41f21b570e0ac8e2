import { type Artwork, artworkOf, type Song, withoutSilentTail } from '#formats';
import { AUDIO_FORMAT_INFO, AUDIO_MEDIA_TYPES } from '#media';
import { ENCODERS } from '../encoders/encoder.js';
import { LARGEST_INHERITED_ARTWORK, tagsOf } from '../encoders/tags.js';
import { withFmBank } from '../fm-bank/voices.js';
import { withChipStandIns } from '../stand-ins/stand-ins.js';
import { Master } from '../mastering/master.js';
import type { PcmReader } from '../signal/rate-converter.js';
import { arranged } from './arrangement.js';
import { EncodedStream } from './audio-stream.js';
import { checkRenderOptions, DEFAULT_RATE } from './check-options.js';
import { RenderError } from './codes.js';
import type { PlaybackOptions, RenderOptions } from './options.js';
import { outputFormatOf } from './output-format.js';
import { perform } from './performance.js';
import { type Plan, planPassage } from './plan.js';
import { bestWithin, fitsBeside, qualitiesFrom } from './quality.js';
import type { AudioInfo, AudioStream, Pcm, RenderResult } from './result.js';
import { sketch } from './sketch.js';
import { soundSpanOf } from './sounds.js';
import { substitutionsOf } from './substitutions.js';

const DEFAULT_WAVEFORM_POINTS = 800;

function framesIn(ms: number, rate: number): number {
  return Math.round((ms * rate) / 1000);
}

function toMicroseconds(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

function checkedArrangement<Options extends PlaybackOptions>(
  song: Song,
  options: Options,
): [Song, Options, silenceDroppedMs: number] {
  checkRenderOptions(options);
  const [music, droppedMs] = options.trim === false ? [song, 0] : withoutSilentTail(song);
  return [...arranged(music, options), droppedMs];
}

function planOf(song: Song, options: PlaybackOptions, trimByDefault: boolean): Promise<Plan> {
  const { bank = 'fm' } = options;
  const voiced = withChipStandIns(song);
  return planPassage(
    bank === 'fm' ? withFmBank(voiced) : voiced,
    options,
    options.trim ?? (trimByDefault && options.start === undefined),
  );
}

/** The samples of a song, for analysis: not trimmed unless asked, and all in memory. */
export async function renderPcm(song: Song, options: PlaybackOptions = {}): Promise<Pcm> {
  [song, options] = checkedArrangement(song, options);
  const { rate = DEFAULT_RATE, channels: count = 2 } = options;
  const plan = await planOf(song, options, options.excerpt === true);
  const channels = Array.from({ length: count }, () => new Float32Array(framesIn(plan.durationMs, rate)));
  const performance = await perform(plan, options, rate);
  performance.read(channels);
  performance.close();
  return { rate, channels, startMs: toMicroseconds(plan.songMs) };
}

async function openStream(source: Song, asked: RenderOptions): Promise<EncodedStream> {
  const [song, options, silenceDroppedMs] = checkedArrangement(source, asked);
  const { normalize = true, waveformPoints = DEFAULT_WAVEFORM_POINTS } = options;
  const plan = await planOf(song, options, normalize || options.excerpt === true);
  const { format, peakCeiling, ...output } = outputFormatOf(options);
  const { rate, channels } = output;
  const frames = framesIn(plan.durationMs, rate);
  if (!soundSpanOf(song)) throw new RenderError('nothing-to-play', 'The song has no notes or waves to play');
  if (frames === 0) throw new RenderError('nothing-to-play', 'The part to play is shorter than one sample');

  let performance = await perform(plan, options, rate);
  const again = async (): Promise<PcmReader> => {
    performance.close();
    performance = await perform(plan, options, rate);
    return performance.read;
  };
  const mastering = {
    rate,
    channels,
    frames,
    leastFrames: Math.max(1, framesIn(plan.musicMs, rate)),
    normalizeUnder: normalize ? peakCeiling : undefined,
    waveformPoints,
  };
  const labelling = { tags: tagsOf(song.metadata, options.tags), artwork: artworkFor(song, options) };
  const shape = { ...output, frames, ffmpeg: options.ffmpeg };
  const started = format === 'mp3' ? await (await import('../encoders/mp3.js')).startMp3Ahead(shape) : undefined;
  const master = await sketch(plan, options, mastering)
    .then((foresight) => Master.prepare(performance.read, again, mastering, foresight))
    .catch((error: unknown) => {
      started?.close();
      throw error;
    });
  const encoder = await ENCODERS[format]({ ...shape, ...labelling, frames: master.frames, started });
  const info: AudioInfo = {
    format,
    mediaType: AUDIO_MEDIA_TYPES[format],
    rate,
    channels,
    durationMs: Math.round((master.frames * 1000) / rate),
    startMs: toMicroseconds(plan.songMs),
    ...(encoder.isNative && { encoder: 'ffmpeg' }),
    ...(silenceDroppedMs > 0 && { silenceDroppedMs }),
    substituted: substitutionsOf(song, options, performance.substitutions),
  };
  return new EncodedStream(info, performance, master, encoder);
}

function artworkFor(song: Song, { artwork, excerpt, maxBytes }: RenderOptions): Artwork | undefined {
  const isTooLarge = excerpt && (song.artwork?.bytes.length ?? 0) > LARGEST_INHERITED_ARTWORK;
  const chosen = artwork === undefined ? !isTooLarge && song.artwork : artwork && artworkOf(artwork);
  return chosen && fitsBeside(chosen.bytes, maxBytes) ? chosen : undefined;
}

async function renderWhole(song: Song, options: RenderOptions): Promise<RenderResult> {
  const stream = await openStream(song, options);
  const bytes = await stream.bytes();
  return { ...stream.summary(), bytes };
}

/** The best file within `maxBytes`, and the options that make it. */
async function fit(song: Song, given: RenderOptions, maxBytes: number): Promise<[RenderResult, RenderOptions]> {
  checkRenderOptions(given);
  const { format, rate, channels, bitrate } = outputFormatOf(given);
  const qualities = qualitiesFrom(format, { rate, channels, bitrate });
  const isLossy = AUDIO_FORMAT_INFO[format].bitrateAChannel !== undefined;
  let options = given;
  const { quality: _quality, ...result } = await bestWithin(qualities, maxBytes, (quality) => {
    if (quality !== qualities[0]) options = { ...given, ...quality, bitrate: isLossy ? quality.bitrate : undefined };
    return renderWhole(song, options);
  });
  if (result.bytes.length <= maxBytes) return [result, options];
  const message = `The audio cannot fit in ${maxBytes} bytes: the smallest possible is ${result.bytes.length}`;
  throw new RenderError('limit-max-bytes', message, 'maxBytes');
}

/**
 * Renders a song as an audio file, piece by piece, in memory that does not grow with its length. Every refusal comes
 * before the first piece. To normalize, it first measures the song; for `maxBytes`, it first makes whole files.
 */
export async function streamAudio(song: Song, options: RenderOptions = {}): Promise<AudioStream> {
  return openStream(song, options.maxBytes ? (await fit(song, options, options.maxBytes))[1] : options);
}

/** Renders a song as an audio file. The same song and options give the same bytes. */
export async function renderAudio(song: Song, options: RenderOptions = {}): Promise<RenderResult> {
  return options.maxBytes ? (await fit(song, options, options.maxBytes))[0] : renderWhole(song, options);
}
