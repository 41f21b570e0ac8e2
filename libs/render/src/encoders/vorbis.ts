import { createOggEncoder } from 'wasm-media-encoders';
import { ByteWriter, FileBytes, oggPagesOf, PageFlag, VORBIS } from '#formats';
import { bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';
import { OggStream } from './ogg.js';
import { commentList } from './tags.js';

/** libvorbis takes a quality, from -1 to 10. These are its bit rates for each at 44.1 kHz, in mono and in stereo. */
const NOMINAL_BITRATES = {
  1: [32, 48, 60, 70, 80, 86, 96, 110, 120, 140, 160, 240],
  2: [45, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 500],
};
const FRAMING_BIT = 1;

function qualityFor({ bitrate, channels, rate }: EncoderSettings): number {
  const nominal = NOMINAL_BITRATES[channels];
  const wanted = bitrate / Math.min(1, rate / 44100) ** 0.75;
  const below = Math.min(
    nominal.length - 2,
    nominal.findLastIndex((each) => each <= wanted),
  );
  if (below < 0) return -1;
  return Math.min(10, below - 1 + (wanted - nominal[below]) / (nominal[below + 1] - nominal[below]));
}

/** Gives libvorbis's pages again with our own comments, which it has no way to take. */
class Repager {
  private readonly ogg = new OggStream();
  /** Those before the sound begins. The last is not whole yet. */
  private readonly packets = [new ByteWriter()];
  private isInSound = false;
  private unread: Uint8Array = new Uint8Array();

  constructor(private readonly settings: EncoderSettings) {}

  pages(bytes: Uint8Array): Uint8Array {
    const [input, output] = [new ByteWriter().bytes(this.unread).bytes(bytes).finish(), new ByteWriter()];
    this.unread = input;
    for (const page of oggPagesOf(new FileBytes(input))) {
      const body = input.subarray(page.bodyOffset, page.end);
      this.unread = input.subarray(page.end);
      if (this.packets.length <= VORBIS.headerCount) output.bytes(this.headerPages(this.collect(page.lacing, body)));
      else if (!this.isInSound && page.flags & PageFlag.last)
        output.bytes(this.onlyPage(this.collect(page.lacing, body)));
      else {
        this.isInSound = true;
        output.bytes(this.ogg.next(page, body));
      }
    }
    return output.finish();
  }

  /** Gives the whole packets so far. */
  private collect(lacing: readonly number[], body: Uint8Array): Uint8Array[] {
    const { packets } = this;
    let at = 0;
    for (const size of lacing) {
      packets[packets.length - 1].bytes(body.subarray(at, (at += size)));
      if (size < 255) packets.push(new ByteWriter());
    }
    return packets.slice(0, -1).map((packet) => packet.finish());
  }

  private headerPages([identification, , setup]: Uint8Array[]): Uint8Array {
    if (!setup) return new Uint8Array();
    const comments = new ByteWriter().tag(VORBIS.commentsSignature).bytes(commentList(this.settings)).u8(FRAMING_BIT);
    const pages = new ByteWriter().bytes(this.ogg.page([identification], 0));
    return pages.bytes(this.ogg.page([comments.finish(), setup], 0)).finish();
  }

  /** ffmpeg trims the padding off a last page only if one came before it, so sound that fits on one is given two. */
  private onlyPage(packets: Uint8Array[]): Uint8Array {
    const sound = packets.slice(VORBIS.headerCount);
    const setup = VORBIS.setUp(packets);
    const first = sound.length > 2 ? sound.splice(0, 2) : [];
    const granule = first.reduce((sum, packet) => sum + setup.framesIn(packet), 0);
    const pages = new ByteWriter().bytes(first.length > 0 ? this.ogg.page(first, granule) : []);
    return pages.bytes(this.ogg.page(sound, this.settings.frames, true)).finish();
  }
}

/** Vorbis in Ogg at a variable bit rate, by libvorbis. */
export async function createVorbisEncoder(settings: EncoderSettings): Promise<Encoder> {
  const vorbis = await createOggEncoder();
  vorbis.configure({ sampleRate: settings.rate, channels: settings.channels, vbrQuality: qualityFor(settings) });
  const repager = new Repager(settings);
  return {
    expectedBytes: bytesAtBitrate(settings),
    start: () => new Uint8Array(),
    encode: (chunk) => repager.pages(vorbis.encode(chunk.channels)),
    finish: () => repager.pages(vorbis.finalize()),
  };
}
