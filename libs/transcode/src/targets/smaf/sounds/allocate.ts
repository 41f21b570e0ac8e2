import { Clock, type ChipVoice, smafWaveBytes, type Song, type Wave } from '#formats';
import { type ChipLimits, MAX_WAVES, MemoryCost } from '../chips.js';
import { clipEventsOf, type Interval, mostAtOnce } from './clips.js';
import { parameterOf, secondsOf } from './probe.js';
import type { Sound } from './usage.js';
import { type Quality, type Source, waveBytesAt } from './wavetables.js';

/** From the best down. */
const QUALITIES: readonly Quality[] = [
  { rate: 32000, seconds: Infinity, bits: 8 },
  { rate: 22000, seconds: Infinity, bits: 8 },
  { rate: 22000, seconds: Infinity, bits: 4 },
  { rate: 16000, seconds: Infinity, bits: 4 },
  { rate: 16000, seconds: 0.5, bits: 4 },
  { rate: 12000, seconds: 0.35, bits: 4 },
  { rate: 12000, seconds: 0.2, bits: 4 },
  { rate: 8000, seconds: 0.15, bits: 4 },
];
/** A quality is good enough if the sounds that fit at it make up this much of what is heard of them all. */
const WANTED_SHARE = 0.9;
/** The wave ids of a file. */
const MAX_WAVETABLES = 128;
/** A recording longer than this is better off as a stream, which takes no memory. */
const STREAM_SECONDS = { limited: 0.5, unlimited: 2 } as const;

/** The notes of a recording as clips: each lasts into its release, and not past its wave or the next. */
export function streamIntervals(song: Song, { sound, voice, signal, rate }: Source): (Interval & { row: number })[] {
  const clock = new Clock(song.timing);
  const releaseMs = 500 * secondsOf(parameterOf(voice, 'volEnvRelease'));
  const notes = sound.notes.toSorted((a, b) => a.row - b.row);
  return notes.map(({ row, tick, startMs, releaseTick }, index) => {
    const endMs = Math.min(startMs + (1000 * signal.length) / rate, clock.msAt(releaseTick) + releaseMs);
    const end = Math.min(Math.ceil(clock.tickAt(endMs)), notes.at(index + 1)?.tick ?? Infinity);
    return { row, tick, duration: end - tick };
  });
}

/** The long recordings that become streams, most audible first, and how many streams then sound at once. */
export function chooseStreams(
  song: Song,
  sources: readonly Source[],
  limits: ChipLimits,
): { streams: Source[]; atOnce: number } {
  const clips = clipEventsOf(song);
  const shortest = STREAM_SECONDS[limits.memory < Infinity || limits.wavetables === 0 ? 'limited' : 'unlimited'];
  const room = MAX_WAVES - new Set(clips.map(({ clip }): Wave => song.clips[clip].wave)).size;
  const streams: Source[] = [];
  let taken: Interval[] = clips;
  for (const source of sources) {
    if (!source.sound.isRecording || source.signal.length < shortest * source.rate || streams.length >= room) continue;
    const together = taken.concat(streamIntervals(song, source));
    if (mostAtOnce(together) > limits.streams) continue;
    taken = together;
    streams.push(source);
  }
  return { streams, atOnce: Math.min(limits.streams, mostAtOnce(taken)) };
}

/** Hands out a chip's memory. */
class Memory {
  private readonly held = new Set<object>();

  constructor(private free: number) {}

  /** Takes what all the items need, or nothing. An item that is held already costs nothing. */
  take(items: [item: object, bytes: number][]): boolean {
    const needed = [...new Map(items)].reduce(
      (sum, [item, bytes]) => sum + (this.held.has(item) ? 0 : bytes + (bytes % 2)),
      0,
    );
    if (needed > this.free) return false;
    this.free -= needed;
    for (const [item] of items) this.held.add(item);
    return true;
  }

  copy(): Memory {
    return new Memory(this.free);
  }
}

function memoryOf(voice: ChipVoice, { sharesWaves }: ChipLimits): [object, number][] {
  if (voice.kind === 'wavetable') {
    const { source } = voice;
    const waves: [object, number][] =
      'wave' in source ? [[sharesWaves ? source.wave : source, smafWaveBytes(source.wave)]] : [];
    return [[voice, MemoryCost.wavetable], ...waves];
  }
  const waveforms = voice.operators.flatMap(({ userWaveform }): [object, number][] =>
    userWaveform ? [[userWaveform, MemoryCost.userWaveform]] : [],
  );
  return [[voice, MemoryCost.fmHead + MemoryCost.fmOperator * voice.operators.length], ...waveforms];
}

export interface Allocation {
  /** The file's own chip voices that stay. */
  kept: Set<Sound>;
  wavetables: Map<Source, Quality>;
}

/** Fills the chip's memory, most audible first, at the best quality that leaves little out. */
export function allocateMemory(
  sounds: readonly Sound[],
  sources: readonly Source[],
  limits: ChipLimits,
  streams: number,
): Allocation {
  const memory = new Memory(limits.memory - streams * MemoryCost.stream);
  const canStay = ({ zone: { voice } }: Sound): boolean =>
    (voice.kind === 'fm' || (voice.kind === 'wavetable' && limits.wavetables > 0)) &&
    memory.take(memoryOf(voice, limits));
  const kept = new Set(sounds.filter(canStay));
  const candidates = limits.wavetables > 0 ? sources.slice(0, MAX_WAVETABLES) : [];
  const presenceOf = (some: readonly Source[]): number => some.reduce((sum, { sound }) => sum + sound.presence, 0);
  const fitting = (room: Memory, quality: Quality, among: readonly Source[]): Source[] =>
    among.filter((source) => room.take([[source, MemoryCost.wavetable + waveBytesAt(source, quality)]]));
  const isEnough = (quality: Quality): boolean =>
    presenceOf(fitting(memory.copy(), quality, candidates)) >= WANTED_SHARE * presenceOf(candidates);
  const wavetables = new Map<Source, Quality>();
  // What does not fit at the chosen quality may still fit what is left at a lower one.
  for (const quality of QUALITIES.slice(QUALITIES.findIndex(isEnough))) {
    for (const source of fitting(
      memory,
      quality,
      candidates.filter((other) => !wavetables.has(other)),
    ))
      wavetables.set(source, quality);
  }
  return { kept, wavetables };
}
