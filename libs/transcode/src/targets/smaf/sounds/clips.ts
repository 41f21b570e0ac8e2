import { Clock, EventKind, eventsOf, mapEvents, mixedToMono, type Song, type Wave } from '#formats';
import { decodeWave, resampleSignal, signalsOf, waveOf } from '#render';
import type { Losses } from '../../../codes.js';
import { type ChipLimits, MIN_STREAM_RATE, SHORTEST_MS } from '../chips.js';

export interface Interval {
  tick: number;
  duration: number;
}

export function clipEventsOf(song: Song): (Interval & { row: number; clip: number })[] {
  if (song.clips.length === 0) return [];
  return [...eventsOf(song.events)].flatMap(({ kind, tick, duration, data1 }, row) =>
    kind === EventKind.Clip ? [{ row, tick, duration, clip: data1 }] : [],
  );
}

/** The most intervals that overlap. */
export function mostAtOnce(intervals: readonly Interval[]): number {
  const changes = intervals.flatMap(({ tick, duration }) => [
    [tick, 1],
    [tick + duration, -1],
  ]);
  let [open, most] = [0, 0];
  for (const [, change] of changes.sort((a, b) => a[0] - b[0] || a[1] - b[1])) most = Math.max(most, (open += change));
  return most;
}

/** Ends each clip with its wave, so that silence takes no stream, and cuts the oldest where too many sound. */
function limitOverlaps(song: Song, limit: number, losses: Losses): Song {
  const clock = new Clock(song.timing);
  const durations = new Map<number, number>();
  let sounding: (Interval & { row: number })[] = [];
  for (const { row, tick, duration: written, clip } of clipEventsOf(song)) {
    const { frames, sampleRate } = song.clips[clip].wave;
    const duration = Math.min(written, Math.ceil(clock.tickAt(clock.msAt(tick) + (1000 * frames) / sampleRate) - tick));
    durations.set(row, duration);
    sounding = [...sounding.filter((other) => other.tick + other.duration > tick), { row, tick, duration }];
    for (const oldest of sounding.splice(0, Math.max(0, sounding.length - limit))) {
      durations.set(oldest.row, tick - oldest.tick);
      losses.add('smaf-streams-cut', `Recordings were cut so that no more than ${limit} sound at once`);
    }
  }
  const events = mapEvents(song.events, (event, row) => {
    const duration = durations.get(row);
    return duration === 0 ? undefined : { ...event, duration: duration ?? event.duration };
  });
  return { ...song, events };
}

async function fitWave(
  wave: Wave,
  playedMs: number,
  limits: ChipLimits,
  sharedRate: number | undefined,
): Promise<Wave> {
  const channels = wave.channels === 2 ? limits.streamChannels : 1;
  const rate = sharedRate ?? Math.round(Math.max(MIN_STREAM_RATE, Math.min(wave.sampleRate, limits.streamRates[0])));
  const minFrames = Math.ceil((rate * SHORTEST_MS) / 1000) + 4;
  const fits =
    wave.data.coding === 'pcm' && wave.sampleRate === rate && wave.channels === channels && wave.frames >= minFrames;
  if (fits) return wave;
  const source = await decodeWave(wave);
  const signals = signalsOf(channels === source.channels ? source : mixedToMono(source));
  const played = signals.map((signal) => signal.subarray(0, Math.ceil((playedMs * source.sampleRate) / 1000)));
  return waveOf(
    played.map((signal) => resampleSignal(signal, source.sampleRate, rate)),
    rate,
    1,
    minFrames,
  );
}

/** Makes every clip one that the chip plays: decoded, of a rate that it takes, and no more at once than it can. */
export async function fitClips(song: Song, limits: ChipLimits, losses: Losses): Promise<Song> {
  const clock = new Clock(song.timing);
  const playedMs = new Map<Wave, number>();
  for (const { tick, duration, clip } of clipEventsOf(song)) {
    const { wave } = song.clips[clip];
    playedMs.set(wave, Math.max(playedMs.get(wave) ?? 0, clock.msAt(tick + duration) - clock.msAt(tick)));
  }
  if (playedMs.size === 0) return song;
  // An audio track has one rate for all its waves.
  const isLowRate = [...playedMs.keys()].every(({ sampleRate }) => sampleRate <= MIN_STREAM_RATE);
  const sharedRate = limits.chip !== 'ma2' ? undefined : isLowRate ? MIN_STREAM_RATE : limits.streamRates[0];
  const fitted = new Map<Wave, Wave>();
  for (const [wave, ms] of playedMs) {
    const result = await fitWave(wave, ms, limits, sharedRate);
    fitted.set(wave, result);
    const message = `Recordings became ${result.channels === 1 ? 'mono' : 'stereo'} ADPCM at ${result.sampleRate} Hz`;
    // A wave from a chip's file that stays as it is gets its own bytes back.
    if (result !== wave || song.device === 'gm') losses.add('smaf-audio-reduced', message);
  }
  const clips = song.clips.map((clip) => ({ ...clip, wave: fitted.get(clip.wave) ?? clip.wave }));
  return limitOverlaps({ ...song, clips }, limits.streams, losses);
}
