import { isEditedClip, type Song, withSettledClips } from '#formats';
import { decodeWave } from './decode.js';

/** For writers, which store waves as they are: gives each edited clip a wave of just what it plays. */
export async function withDecodedEdits(song: Song): Promise<Song> {
  if (!song.clips.some(isEditedClip)) return song;
  const clips = [];
  for (const clip of song.clips) clips.push(isEditedClip(clip) ? { ...clip, wave: await decodeWave(clip.wave) } : clip);
  return withSettledClips({ ...song, clips });
}
