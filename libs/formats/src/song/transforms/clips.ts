import { EventKind, eventsOf } from '../events.js';
import type { Song } from '../song.js';
import { Clock } from '../timing.js';
import { type AudioClip, type ClipFade, fadedGain, pcmWave } from '../wave.js';

/** For each clip, the longest that it is played. */
export function playedClipMs({ clips, events, timing }: Song): number[] {
  const clock = new Clock(timing);
  const playedMs = clips.map(() => 0);
  for (const { kind, tick, data1, duration } of clips.length > 0 ? eventsOf(events) : []) {
    if (kind !== EventKind.Clip) continue;
    playedMs[data1] = Math.max(playedMs[data1], clock.msAt(tick + duration) - clock.msAt(tick));
  }
  return playedMs;
}

/** The clip with one more fade, whose times count from where the clip starts. */
export function withClipFade(clip: AudioClip, { silentMs, fullMs }: ClipFade): AudioClip {
  const { offsetMs = 0, fades = [] } = clip;
  return { ...clip, fades: [...fades, { silentMs: offsetMs + silentMs, fullMs: offsetMs + fullMs }] };
}

export function isEditedClip({ offsetMs, fades }: AudioClip): boolean {
  return offsetMs !== undefined || fades !== undefined;
}

/** The frames of its wave that a clip plays in this time, to the one after the last. */
export function clipFrames({ wave, offsetMs = 0 }: AudioClip, lengthMs: number): [first: number, end: number] {
  const first = Math.round((offsetMs * wave.sampleRate) / 1000);
  return [first, first + Math.ceil((lengthMs * wave.sampleRate) / 1000)];
}

/** A clip whose wave is just these frames of an edited clip's, with the fades worked in. */
export function settledClip(clip: AudioClip, played: Int16Array): AudioClip {
  const { wave, offsetMs = 0, fades = [], ...rest } = clip;
  const { sampleRate, channels, name } = wave;
  const msAt = (index: number): number => offsetMs + (1000 * Math.floor(index / channels)) / sampleRate;
  const samples = played.map((sample, index) => Math.round(sample * fadedGain(fades, msAt(index))));
  return { ...rest, wave: { ...pcmWave(samples, sampleRate, channels), name } };
}

/** For writers, which store waves as they are: works the edits of PCM clips into their samples. */
export function withSettledClips(song: Song): Song {
  if (!song.clips.some(isEditedClip)) return song;
  const playedMs = playedClipMs(song);
  const clips = song.clips.map((clip, index) => {
    const { data, channels } = clip.wave;
    if (!isEditedClip(clip) || data.coding !== 'pcm') return clip;
    const [first, end] = clipFrames(clip, playedMs[index]);
    return settledClip(clip, data.samples.subarray(first * channels, end * channels));
  });
  return { ...song, clips };
}
