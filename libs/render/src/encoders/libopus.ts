import { Encoder } from '@evan/opus';

/** One encoder of libopus, set for music. */
export interface LibOpus {
  /** Sets a value by its request number in opus_defines.h. */
  set(request: number, value: number): void;
  get(request: number): number;
  /** One frame of interleaved samples as a packet. */
  encode(samples: Int16Array): Uint8Array;
}

export type OpusRate = 8000 | 12000 | 16000 | 24000 | 48000;

export function openLibOpus(rate: OpusRate, channels: 1 | 2): LibOpus {
  const encoder = new Encoder({ channels, sample_rate: rate, application: 'audio' });
  return {
    set: (request, value) => void encoder.ctl(request, value),
    get: (request) => encoder.ctl(request),
    // The packet is a view of a buffer that the next one overwrites.
    encode: (samples) => new Uint8Array(encoder.encode(samples)),
  };
}
