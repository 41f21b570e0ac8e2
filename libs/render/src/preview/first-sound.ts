import { Clock, type Song } from '#formats';
import { DEFAULT_RATE } from './check-options.js';
import type { PlaybackOptions } from './options.js';
import { perform, synthesisRate } from './performance.js';
import { forEachSound, isHeard } from './sounds.js';

/** -70 dB. */
const AUDIBLE = 0.0003;
const PROBE_FRAMES = 512;

/** Nearly always the first note is heard at once, and a short look saves loading the rest of the song's waves. */
const FIRST_LOOK_MS = 500;

/** A sound this soon after an onset is taken to be its attack, which is kept whole. */
const LONGEST_ATTACK_MS = 250;
const LEAD_MS = 10;

async function listen(
  song: Song,
  options: PlaybackOptions,
  startMs: number,
  endMs: number,
): Promise<number | undefined> {
  const rate = synthesisRate(song, DEFAULT_RATE);
  const passage = { song, startMs, durationMs: endMs - startMs, fadeInMs: 0, fadeOutMs: 0 };
  const performance = await perform(passage, { ...options, channels: 1, effects: false, speaker: false }, rate);
  const samples = new Float32Array(PROBE_FRAMES);
  try {
    for (let ms = startMs; ms < endMs; ms += (PROBE_FRAMES * 1000) / rate) {
      performance.read([samples]);
      const frame = samples.findIndex((sample) => Math.abs(sample) > AUDIBLE);
      if (frame >= 0) return ms + (frame * 1000) / rate;
    }
    return undefined;
  } finally {
    performance.close();
  }
}

/**
 * When the song is first heard, in milliseconds from its start point; 0 if it is not within `searchMs` of its first
 * note. It listens, because a set-up bar can hold notes at no volume, and a wave can begin with silence.
 */
export async function firstSoundMs(song: Song, options: PlaybackOptions, searchMs: number): Promise<number> {
  const clock = new Clock(song.timing);
  const origin = clock.msAt(song.startTick);
  const ticks: number[] = [];
  forEachSound(song, (row) => {
    if (isHeard(song.events.part[row], options)) ticks.push(song.events.tick[row]);
  });
  if (ticks.length === 0) return 0;
  const first = clock.msAt(ticks[0]) - origin;
  const end = Math.min(first + searchMs, clock.msAt(song.stopTick ?? song.endTick) - origin);
  const heard =
    (await listen(song, options, first, Math.min(end, first + FIRST_LOOK_MS))) ??
    (await listen(song, options, first, end));
  if (heard === undefined) return 0;
  const onset = clock.msAt(ticks.findLast((tick) => clock.msAt(tick) - origin <= heard + 1) ?? ticks[0]) - origin;
  return heard - onset < LONGEST_ATTACK_MS ? Math.min(onset, heard) : heard - LEAD_MS;
}
