import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import type { Encoder } from '@evan/opus';

/** One encoder of libopus, set for music. */
export interface LibOpus {
  /** Sets a value by its request number in opus_defines.h. */
  set(request: number, value: number): void;
  get(request: number): number;
  /** One frame of interleaved samples as a packet. */
  encode(samples: Int16Array): Uint8Array;
}

export type OpusRate = 8000 | 12000 | 16000 | 24000 | 48000;

/** The native build gives a packet's length and leaves it in `buffers`. The Wasm build gives the packet. */
interface Build {
  Encoder: new (...options: ConstructorParameters<typeof Encoder>) => {
    ctl(request: number, value?: number): number;
    encode(samples: Int16Array): number | Uint8Array;
  };
  buffers?: { encoder(): Uint8Array };
}

const requirePackage = createRequire(import.meta.url);

/** Not through the package's loader, which breaks the addon if it runs twice, as under Jest. */
function nativeBuild(): Build | undefined {
  try {
    const addon = { exports: {} };
    process.dlopen(addon, requirePackage.resolve(`@evan/opus/node/${process.arch}-${process.platform}.node`));
    return addon.exports as Build;
  } catch {
    // There is none for this machine.
    return undefined;
  }
}

// The native build is 1.7 times as fast, but is not made for threads: all write their packets to one buffer, and one
// that ends while it has the build loaded can crash the process.
const build = (isMainThread ? nativeBuild() : undefined) ?? (requirePackage('@evan/opus/wasm/index.js') as Build);
const packets = build.buffers?.encoder();

export function openLibOpus(rate: OpusRate, channels: 1 | 2): LibOpus {
  const encoder = new build.Encoder({ channels, sample_rate: rate, application: 'audio' });
  return {
    set: (request, value) => void encoder.ctl(request, value),
    get: (request) => encoder.ctl(request),
    encode(samples) {
      const packet = encoder.encode(samples);
      return new Uint8Array(typeof packet === 'number' ? packets!.subarray(0, packet) : packet);
    },
  };
}
