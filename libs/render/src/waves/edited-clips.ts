import {
  type AudioClip,
  clipFrames,
  DEFAULT_LIMITS,
  fadedGain,
  isEditedClip,
  mixedToMono,
  pcmWave,
  playedClipMs,
  type Song,
  withSettledClips,
} from '#formats';
import { type OpenRecording, openRecording } from '../decoders/recording-reader.js';
import { convertRate, type PcmReader } from '../signal/rate-converter.js';
import { pcmOf, signalsOf } from '../signal/samples.js';
import { decodeWave, PIECE_FRAMES } from './decode.js';

/** No tone may be larger, so a writer has no use for more. */
const MOST_SAMPLES = DEFAULT_LIMITS.maxFileBytes / Int16Array.BYTES_PER_ELEMENT;

/** What a clip plays from a frame on, with its fades, in mono if it is asked for one channel. */
function clipReader(
  { read, frames, sampleRate, channels }: OpenRecording,
  { fades = [] }: AudioClip,
  from: number,
): PcmReader {
  let position = from;
  return (outputs) => {
    const count = Math.max(0, Math.min(outputs[0].length, frames - position));
    const piece = pcmWave(count > 0 ? read(position, count) : new Int16Array(), sampleRate, channels);
    signalsOf(outputs.length < channels ? mixedToMono(piece) : piece).forEach((signal, channel) => {
      const faded = (sample: number, at: number): number =>
        sample * fadedGain(fades, (1000 * (position + at)) / sampleRate);
      outputs[channel].fill(0, count).set(fades.length > 0 ? signal.map(faded) : signal);
    });
    position += count;
  };
}

/** The played part of a recording as PCM: in mono, and then at a lower rate, if it would be too large. */
async function playedPart(clip: AudioClip, playedMs: number): Promise<AudioClip> {
  const wave = await openRecording(clip.wave);
  const [first, end] = clipFrames(clip, playedMs);
  const played = Math.max(0, Math.min(end, wave.frames) - first);
  const channels = played * wave.channels > MOST_SAMPLES ? 1 : wave.channels;
  const rate = Math.floor(wave.sampleRate * Math.min(1, MOST_SAMPLES / played));
  const frames = Math.floor((played * rate) / wave.sampleRate);
  const read = convertRate(clipReader(wave, clip, first), channels, wave.sampleRate, rate);
  const samples = new Int16Array(frames * channels);
  for (let done = 0; done < frames; done += PIECE_FRAMES) {
    const piece = Array.from({ length: channels }, () => new Float32Array(Math.min(PIECE_FRAMES, frames - done)));
    read(piece);
    samples.set(pcmOf(piece), done * channels);
  }
  return { wave: pcmWave(samples, rate, channels), pan: clip.pan };
}

/** For writers, which store waves as they are: gives each recording and edited clip a wave of just what it plays. */
export async function withDecodedEdits(song: Song): Promise<Song> {
  const isCoded = ({ wave }: AudioClip): boolean => wave.data.coding === 'recording';
  if (!song.clips.some((clip) => isEditedClip(clip) || isCoded(clip))) return song;
  const playedMs = playedClipMs(song);
  const clips = [];
  for (const [index, clip] of song.clips.entries()) {
    if (isCoded(clip)) clips.push(await playedPart(clip, playedMs[index]));
    else clips.push(isEditedClip(clip) ? { ...clip, wave: await decodeWave(clip.wave) } : clip);
  }
  return withSettledClips({ ...song, clips });
}
