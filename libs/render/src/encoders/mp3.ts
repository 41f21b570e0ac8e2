import type { WasmMediaEncoder } from 'wasm-media-encoders';
import { ByteWriter } from '#formats';
import { MAY_START_AHEAD } from '../ffmpeg/run.js';
import { type AudioShape, bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';
import { id3Tag } from './id3.js';
import { gaplessInfoFrame } from './mpeg.js';
import { type NativeEncoder, openNativeEncoder } from './native.js';

type Lame = WasmMediaEncoder<'audio/mpeg'>;

/** For less, starting ffmpeg takes longer than it saves. */
const SECONDS_WORTH_FFMPEG = 8;
const BARE_FRAMES = ['-f', 'mp3', '-write_xing', '0', '-id3v2_version', '0', '-flush_packets', '1'];

/** An instance that has finished a file. Making one costs as much as encoding several seconds. */
let idle: Lame | undefined;

/** LAME in ffmpeg, if that is allowed, installed and worth starting. */
async function startNativeMp3(audio: AudioShape): Promise<NativeEncoder | undefined> {
  const isWorthIt = audio.ffmpeg && audio.frames >= SECONDS_WORTH_FFMPEG * audio.rate;
  return isWorthIt ? openNativeEncoder('libmp3lame', BARE_FRAMES, audio) : undefined;
}

/** Lets ffmpeg load while the audio's level is measured, which takes about as long. `frames` need only be about right. */
export async function startMp3Ahead(audio: AudioShape): Promise<NativeEncoder | undefined> {
  return MAY_START_AHEAD ? startNativeMp3(audio) : undefined;
}

/** MP3 at a constant bit rate, by LAME. */
export async function createMp3Encoder(settings: EncoderSettings): Promise<Encoder> {
  const { rate, channels, bitrate } = settings;
  const header = {
    expectedBytes: bytesAtBitrate(settings),
    start: () => new ByteWriter().bytes(id3Tag(settings)).bytes(gaplessInfoFrame(settings)).finish(),
  };
  const native = settings.started ?? (await startNativeMp3(settings));
  if (native) return { ...header, ...native, waits: true, isNative: true };
  const reused = idle;
  idle = undefined;
  const lame = reused ?? (await (await import('wasm-media-encoders')).createMp3Encoder());
  lame.configure({ sampleRate: rate, outputSampleRate: rate, channels, bitrate } as Parameters<Lame['configure']>[0]);
  return {
    ...header,
    encode: (chunk) => lame.encode(chunk.channels),
    finish() {
      idle = lame;
      return lame.finalize().slice();
    },
  };
}
