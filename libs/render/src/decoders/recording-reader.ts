import { CarillonError, type CodedAudio, mixedToMono, pcmWave, type RecordedData, type Wave } from '#formats';
import type { PacketDecoder } from './decoder.js';
import { DECODERS } from './libraries.js';

/** The resampler reads each stretch with a little of the one before. */
const KEPT_FRAMES = 2048;

/** The last packet that starts at or before a frame. */
function packetAt(starts: readonly number[], frame: number): number {
  let [low, high] = [0, starts.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= frame) low = middle;
    else high = middle - 1;
  }
  return frame <= 0 ? 0 : low;
}

function undecodable(error: unknown): CarillonError {
  if (error instanceof CarillonError) return error as CarillonError;
  return new CarillonError('undecodable-wave', `The recording cannot be decoded: ${(error as Error).message}`);
}

/** The samples of a recording, decoded where they are asked for. It holds only the last stretch. */
class RecordingReader {
  private held = new Int16Array(0);
  /** The decoded frames that `held` starts and ends at, and the packet that follows them. */
  private first = 0;
  private end = 0;
  private next = 0;

  constructor(
    private readonly channels: number,
    private readonly audio: CodedAudio,
    private readonly decoder: PacketDecoder,
  ) {}

  /** Interleaved samples, which the next call may overwrite. */
  samples(frame: number, frames: number): Int16Array {
    const { channels } = this;
    const { starts } = this.audio.packets;
    const from = frame + this.audio.delay;
    const earliest = from - this.decoder.leadIn;
    if (from < this.first || (earliest > this.end && earliest >= starts[this.next + 1])) this.jumpTo(earliest);
    while (this.end < from + frames) this.decodeNext(from - KEPT_FRAMES, from + frames);
    return this.held.subarray((from - this.first) * channels, (from - this.first + frames) * channels);
  }

  private jumpTo(frame: number): void {
    const { starts } = this.audio.packets;
    this.next = packetAt(starts, frame);
    this.first = this.end = starts[this.next];
    this.decoder.restart?.();
  }

  /** Adds a packet to what is held, and lets go of what comes before `keepFrom`. */
  private decodeNext(keepFrom: number, needed: number): void {
    const { channels } = this;
    const packetEnd = this.audio.packets.starts.at(this.next + 1);
    const samples = packetEnd === undefined ? new Int16Array() : this.decode(this.next);
    // Silence is made only as far as it is needed: a damaged stretch can be long.
    const end = samples.length > 0 ? Number(packetEnd) : Math.min(packetEnd ?? needed, needed);
    const first = Math.max(this.first, Math.min(keepFrom, samples.length > 0 ? this.end : end));
    const kept = this.held.subarray((first - this.first) * channels, (this.end - this.first) * channels);
    const length = (end - first) * channels;
    if (length > this.held.length) this.held = new Int16Array(2 * length);
    this.held.set(kept);
    const added = samples.subarray(0, length - kept.length);
    this.held.fill(0, kept.length + added.length, length).set(added, kept.length);
    [this.first, this.end] = [first, end];
    if (end === packetEnd) this.next++;
  }

  private decode(index: number): Int16Array {
    const packet = this.audio.packets.bytesOf(index);
    if (packet.length === 0 || this.end > this.audio.packets.starts[index]) return new Int16Array();
    try {
      const samples = this.decoder.decode(packet);
      const { channels } = this.audio;
      return channels > 2
        ? (mixedToMono(pcmWave(samples, 1, channels)).data as { samples: Int16Array }).samples
        : samples;
    } catch (error) {
      throw undecodable(error);
    }
  }
}

/** A recording with a decoder at hand. */
export interface OpenRecording extends Wave {
  /** The interleaved samples of any stretch. The next call may overwrite them. */
  read: (from: number, frames: number) => Int16Array;
}

/** `wave` must be a recording. */
export async function openRecording(wave: Wave): Promise<OpenRecording> {
  const stored = (wave.data as RecordedData).audio;
  const audio = stored.codec === 'mp4' ? await (await import('./mp4.js')).decodedMp4(wave, stored) : stored;
  const decoder = await DECODERS[audio.codec as keyof typeof DECODERS](audio).catch((error: unknown) => {
    // These come of a header that the decoder cannot hold. Anything else is a fault in loading it.
    throw ['RangeError', 'RuntimeError'].includes((error as Error).name) ? undecodable(error) : error;
  });
  const reader = new RecordingReader(wave.channels, audio, decoder);
  return { ...wave, read: (from, frames) => reader.samples(from, frames) };
}
