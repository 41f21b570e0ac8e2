import { gmInstrument } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { decodeWave, smafSampleFormat } from '../coding/samples.js';
import { smafChunks, smafGroup, type SmafSoundTrack } from '../document.js';
import { UNDECODABLE_WAVES } from './audio-track.js';
import { ChannelBuilder, type SongBuilder } from '../../song/song-builder.js';

/** Rescues a file that has waves but no sequence, as FFmpeg does, by playing them in turn. Returns how long that takes. */
export function playBareWaves(song: SongBuilder, tracks: readonly SmafSoundTrack[], context: SmafContext): number {
  if (tracks.some((track) => smafChunks(track, 'sequence').length > 0)) return 0;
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
