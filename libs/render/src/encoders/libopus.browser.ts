// Bundlers take this file for libopus.ts, by the `browser` field of package.json: the package's own loader needs `fs`.
import { kernelLoader } from '../engine/kernel-loader.js';
import { LIBOPUS_BASE64 } from './libopus-binary.mjs';
import type * as InNode from './libopus.js';

interface Exports {
  malloc(bytes: number): number;
  opus_encoder_get_size(channels: number): number;
  opus_encoder_init(state: number, rate: number, channels: number, application: number): number;
  opus_encoder_ctl_set(state: number, request: number, value: number): number;
  opus_encoder_ctl_get(state: number, request: number): number;
  opus_encode(state: number, samples: number, frames: number, packet: number, packetBytes: number): number;
}

const APPLICATION_AUDIO = 2049;
/** 60 ms of stereo at 48 kHz. */
const SAMPLE_BYTES = 11_520;
const PACKET_BYTES = 4000;

const ignore = (): void => {};
const IMPORTS = {
  wasi_snapshot_preview1: { fd_seek: ignore, fd_write: ignore, fd_close: ignore, proc_exit: ignore },
  env: { emscripten_notify_memory_growth: ignore },
};

const instantiate = kernelLoader<Exports>(LIBOPUS_BASE64, IMPORTS);

function checked(result: number): number {
  if (result < 0) throw new Error(`libopus failed with error ${result}`);
  return result;
}

/** Each encoder has an instance to itself, whose memory is collected with it. */
export const openLibOpus: typeof InNode.openLibOpus = (rate, channels) => {
  const opus = instantiate();
  const sizes = [opus.opus_encoder_get_size(channels), SAMPLE_BYTES, PACKET_BYTES];
  const [state, input, packet] = sizes.map((bytes) => opus.malloc(bytes));
  checked(opus.opus_encoder_init(state, rate, channels, APPLICATION_AUDIO));
  return {
    set: (request, value) => void checked(opus.opus_encoder_ctl_set(state, request, value)),
    get: (request) => opus.opus_encoder_ctl_get(state, request),
    encode(samples) {
      new Int16Array(opus.memory.buffer, input, samples.length).set(samples);
      const length = checked(opus.opus_encode(state, input, samples.length / channels, packet, PACKET_BYTES));
      return new Uint8Array(opus.memory.buffer, packet, length).slice();
    },
  };
};
