import { gmInstrument } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { decodeWave, smafSampleFormat } from '../coding/samples.js';
import { SMAF_TIME_BASES, smafChunks, smafGroup, type SmafSequence, type SmafSoundTrack } from '../document.js';
import { MAX_HANDY_TIME } from '../sequence/handy.js';
import { UNDECODABLE_WAVES } from './audio-track.js';
import { ChannelBuilder, type SongBuilder } from '../../song/song-builder.js';

/** Rescues a file that has waves but no usable sequence, as FFmpeg does, by playing them in turn. Returns how long that takes. */
export function playBareWaves(song: SongBuilder, tracks: readonly SmafSoundTrack[], context: SmafContext): number {
  const stored = tracks.flatMap((track) =>
    track.kind === 'audioTrack'
      ? smafChunks(track, 'audioWave').map(({ data, offset }) => ({ data, offset, format: smafSampleFormat(track) }))
      : smafChunks(smafGroup(track, 'Mtsp'), 'streamWave').map((wave) => ({
          data: wave.data,
          offset: wave.offset,
          format: smafSampleFormat(wave),
        })),
  );
  const part = new ChannelBuilder(song, gmInstrument(0), { name: 'Audio', channel: 0 });
  let ms = 0;
  for (const { data, format, offset = 0 } of stored) {
    const wave = decodeWave(data, format, offset, context);
    if (!wave) song.omit(UNDECODABLE_WAVES);
    if (!wave?.frames) continue;
    const lengthMs = Math.ceil((1000 * wave.frames) / wave.sampleRate);
    part.clip(ms, { wave }, 127, lengthMs);
    ms += lengthMs;
  }
  return ms;
}

/** What FFmpeg keeps for the sequence, whatever it writes there. */
const FFMPEG_SEQUENCE_CHUNK_BYTES = 24;

/** The time in FFmpeg's sequence of one trigger and a wait as long: 0 where it is empty, and NaN for any other. */
function ffmpegTicksOf({ events }: SmafSequence): number {
  const [first, second] = events;
  if (first?.type !== 'wave') return first?.type === 'end' ? 0 : NaN;
  return first.delta === 0 && second?.type === 'nop' && second.delta === first.gate ? first.gate : NaN;
}

/**
 * Whether the only track is FFmpeg's, with a sequence that misstates its one wave. That writer doubles the time of a stereo
 * wave, overflows past 66 s, and leaves the sequence empty where it cannot seek.
 */
export function hasWrongWaveTime(tracks: readonly SmafSoundTrack[], { diagnostics }: SmafContext): boolean {
  if (tracks.length !== 1) return false;
  const [track] = tracks;
  const [sequence, wave, ...others] = track.chunks;
  if (track.kind !== 'audioTrack' || others.length > 0 || wave?.kind !== 'audioWave') return false;
  const { coding, channels, sampleRate } = smafSampleFormat(track);
  if (sequence.kind !== 'sequence' || sequence.size !== FFMPEG_SEQUENCE_CHUNK_BYTES || coding !== 'adpcm') return false;
  const tickMs = SMAF_TIME_BASES[track.gateBase] ?? 0;
  const waveMs = (2000 * wave.data.length) / channels / sampleRate;
  const statedMs = ffmpegTicksOf(sequence) * tickMs;
  const isWrong = statedMs === 0 || (statedMs > 0 && (channels > 1 || waveMs > MAX_HANDY_TIME * tickMs));
  if (!isWrong || !Number.isFinite(waveMs) || Math.abs(statedMs - waveMs) <= 2 * tickMs) return false;
  const message = `The sequence plays ${statedMs} ms of a wave of ${Math.round(waveMs)} ms. The wave is played as it is`;
  diagnostics.report('warning', 'smaf-wave-time', sequence.offset ?? 0, message);
  return true;
}
