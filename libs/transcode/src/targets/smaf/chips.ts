import type { Economy } from '../../target.js';

/** What a chip has room for. */
export interface ChipLimits {
  chip: 'ma2' | 'ma3' | 'ma5';
  /** Bytes for voices, waves and stream buffers. */
  memory: number;
  /** The MA-3's loader copies a wave anew for each voice that plays it. Real MA-5 files fit only if that chip does not. */
  sharesWaves?: boolean;
  /** Wavetable voices at once, streams included. */
  wavetables: number;
  /** Recordings at once. */
  streams: number;
  /** The highest rate of a recording, for each step of sample economy. */
  streamRates: readonly number[];
  streamChannels: 1 | 2;
}

export const CHANNELS = 16;
export const MAX_WAVES = 32;
export const MIN_STREAM_RATE = 4000;
/** The chip skips a stream that is no longer than this, and refuses such a file. */
export const SHORTEST_MS = 20;
export const MA5_LONGEST_MS = 2_097_152;
/** FM notes at once, with two operators and with four. */
export const FM_NOTES = { twoOperators: 32, fourOperators: 16 } as const;
/** The channels of an MA-2 that can have four operators, by taking those of the channel `BORROWED_CHANNEL` above. */
export const FOUR_OPERATOR_CHANNELS = [0, 1, 2, 3, 8, 9, 10, 11];
export const BORROWED_CHANNEL = 4;

/** Bytes of memory. */
export const MemoryCost = { fmHead: 2, fmOperator: 7, wavetable: 14, userWaveform: 2048, stream: 1024 } as const;

const MEMORY = 8176;
const MOBILE = { memory: MEMORY, streams: 2, streamRates: [24000, 16000, 12000, 8000, 4000] };

export const MA2: ChipLimits = {
  chip: 'ma2',
  memory: Infinity,
  wavetables: 0,
  streams: 1,
  streamRates: [8000, 8000, 8000, 4000, 4000],
  streamChannels: 1,
};
export const MA3: ChipLimits = { chip: 'ma3', ...MOBILE, wavetables: 8, streamChannels: 1 };
export const MA5: ChipLimits = { chip: 'ma5', ...MOBILE, sharesWaves: true, wavetables: 32, streamChannels: 2 };

/** The memory that each step of sample economy allows at most. */
const ECONOMY_MEMORY = [Infinity, 4 * MEMORY, MEMORY, MEMORY / 2, MEMORY / 4];

export function withEconomy(limits: ChipLimits, { samples }: Economy): ChipLimits {
  return {
    ...limits,
    memory: limits.wavetables === 0 ? limits.memory : Math.min(limits.memory, ECONOMY_MEMORY[samples]),
    streamRates: limits.streamRates.slice(samples),
    streamChannels: samples > 0 ? 1 : limits.streamChannels,
  };
}
