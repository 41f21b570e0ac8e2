import { startFfmpeg } from '../ffmpeg/run.js';
import type { MasteredChunk } from '../mastering/master.js';
import type { AudioShape } from './encoder.js';

/** One of ffmpeg's encoders, in a process of its own. */
export interface NativeEncoder {
  encode(chunk: MasteredChunk): Promise<Uint8Array>;
  finish(): Promise<Uint8Array>;
  close(): void;
}

/** Nothing where ffmpeg or its codec is not installed. `muxing` makes a bare stream of packets. */
export async function openNativeEncoder(
  codec: string,
  muxing: readonly string[],
  { rate, channels, bitrate }: AudioShape,
): Promise<NativeEncoder | undefined> {
  const input = ['-probesize', '32', '-analyzeduration', '0', '-f', 's16le', '-ar', `${rate}`, '-ac', `${channels}`];
  const output = ['-c:a', codec, '-b:a', `${Math.round(1000 * bitrate)}`, '-flags', '+bitexact', ...muxing];
  const pipe = await startFfmpeg(codec, { input, output });
  return (
    pipe && {
      encode: (chunk) => pipe.write(new Uint8Array(chunk.interleaved().slice().buffer)),
      finish: () => pipe.end(),
      close: () => pipe.kill(),
    }
  );
}
