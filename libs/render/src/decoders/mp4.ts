import { CarillonError, type CodedAudio, int16Samples, type Packets, type Wave } from '#formats';
import { FFMPEG_USES } from '../ffmpeg/uses.js';
import { runFfmpeg } from '../ffmpeg/run.js';

const PACKET_FRAMES = 2 ** 13;

/** More than a decoder's delay or a cut frame accounts for. */
const TOLERATED_SECONDS = 0.25;

/** A rendering plays its passage several times. */
const decoded = new WeakMap<CodedAudio, Promise<CodedAudio>>();

function* piecesOf(packets: Packets): Generator<Uint8Array> {
  for (let index = 0; index < packets.starts.length - 1; index++) yield packets.bytesOf(index).slice();
}

async function decode({ sampleRate, channels, frames }: Wave, { packets }: CodedAudio): Promise<CodedAudio> {
  const output = ['-map', '0:a:0', '-ar', `${sampleRate}`, '-ac', `${channels}`, '-f', 's16le'];
  const frameBytes = channels * Int16Array.BYTES_PER_ELEMENT;
  const job = { use: FFMPEG_USES.readMp4, input: ['-f', 'mov'], seeks: true, output, mostBytes: frames * frameBytes };
  const spool = await runFfmpeg(job, piecesOf(packets));
  const found = Math.floor(spool.length / frameBytes);
  if (found === 0 || frames - found > TOLERATED_SECONDS * sampleRate) {
    const [got, stated] = [found, frames].map((count) => (count / sampleRate).toFixed(2));
    throw new CarillonError('undecodable-wave', `The M4A file is damaged: ${got} s of its ${stated} s can be decoded`);
  }
  const starts = Array.from({ length: Math.ceil(found / PACKET_FRAMES) + 1 }, (_, index) => index * PACKET_FRAMES);
  const bytesOf = (index: number): Uint8Array => spool.read(starts[index] * frameBytes, PACKET_FRAMES * frameBytes);
  return { codec: 'plain', channels, headers: [], delay: 0, packets: { starts, bytesOf }, decoder: () => int16Samples };
}

/** The sound of an MP4 file as PCM, which ffmpeg decodes to a temporary file. */
export function decodedMp4(wave: Wave, audio: CodedAudio): Promise<CodedAudio> {
  const result = decoded.get(audio) ?? decode(wave, audio);
  decoded.set(audio, result);
  result.catch(() => decoded.delete(audio));
  return result;
}
