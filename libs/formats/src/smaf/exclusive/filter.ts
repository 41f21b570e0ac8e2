import type { ChipFilter } from '../../song/index.js';

/** Where the fields start among the 27 bytes before a filtered MA-5 voice. A cutoff takes two bytes of seven bits. */
const At = { source: 0, resonance: 1, cutoffs: 2, rates: 12, undecoded: 16, followsKey: 26 } as const;
const Source = { fm: 0x10, wavetable: 0x18, noiseBit: 0x02 } as const;
const CUTOFFS = 5;

export function filterOf(bytes: Uint8Array): ChipFilter {
  const cutoffAt = (at: number): number => ((bytes[at] & 0x3f) << 7) | (bytes[at + 1] & 0x7f);
  return {
    resonance: bytes[At.resonance] & 0x1f,
    cutoffs: Array.from({ length: CUTOFFS }, (_, stage) => cutoffAt(At.cutoffs + 2 * stage)),
    rates: Array.from(bytes.subarray(At.rates, At.undecoded), (rate) => rate & 0x1f),
    followsKey: (bytes[At.followsKey] & 1) > 0,
    noise: (bytes[At.source] & Source.noiseBit) > 0,
    undecoded: [...bytes.subarray(At.undecoded, At.followsKey)],
  };
}

export function filterBytes(filter: ChipFilter, kind: 'fm' | 'wavetable'): Uint8Array {
  const bytes = new Uint8Array(At.followsKey + 1);
  bytes[At.source] = Source[kind] | (filter.noise ? Source.noiseBit : 0);
  bytes[At.resonance] = filter.resonance;
  bytes.set(
    filter.cutoffs.flatMap((cutoff) => [cutoff >> 7, cutoff & 0x7f]),
    At.cutoffs,
  );
  bytes.set(filter.rates, At.rates);
  bytes.set(filter.undecoded, At.undecoded);
  bytes[At.followsKey] = Number(filter.followsKey);
  return bytes;
}
