import { createOggEncoder } from 'wasm-media-encoders';
import { ByteWriter, FileBytes, oggPagesOf, PageFlag } from '#formats';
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
  const below = Math.min(nominal.length - 2, nominal.findLastIndex((each) => each <= wanted));
  if (below < 0) return -1;
  return Math.min(10, below - 1 + (wanted - nominal[below]) / (nominal[below + 1] - nominal[below]));
}

/** Gives libvorbis's pages again with our own comments, which it has no way to take. */
class Repager {
  private readonly ogg = new OggStream();
  private readonly headers = [new ByteWriter()];
  private unread: Uint8Array = new Uint8Array();

  constructor(private readonly settings: EncoderSettings) {}

  pages(bytes: Uint8Array): Uint8Array {
    const [input, output] = [new ByteWriter().bytes(this.unread).bytes(bytes).finish(), new ByteWriter()];
    this.unread = input;
    for (const page of oggPagesOf(new FileBytes(input))) {
      const body = input.subarray(page.bodyOffset, page.end);
      if (this.headers.length <= 3) output.bytes(this.addHeaders(page.lacing, body));
      else output.bytes(this.ogg.next({ ...page, flags: page.flags & ~PageFlag.first }, body));
      this.unread = input.subarray(page.end);
    }
    return output.finish();
  }

  private addHeaders(lacing: readonly number[], body: Uint8Array): Uint8Array {
    const { headers, ogg } = this;
    let at = 0;
    for (const size of lacing) {
      headers[headers.length - 1].bytes(body.subarray(at, (at += size)));
      if (size < 255) headers.push(new ByteWriter());
    }
    if (headers.length <= 3) return new Uint8Array();
    const comments = new ByteWriter().tag('\x03vorbis').bytes(commentList(this.settings)).u8(FRAMING_BIT);
    const pages = new ByteWriter().bytes(ogg.page([headers[0].finish()], 0));
    return pages.bytes(ogg.page([comments.finish(), headers[2].finish()], 0)).finish();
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
