import { ByteWriter, type OggPage, PageFlag, writeOggPage } from '#formats';

/** Muxers draw this at random. Ours is fixed, so that equal audio gives equal bytes. */
const SERIAL_NUMBER = 0x6c726143;

const MOST_SEGMENTS = 255;

function lacingOf({ length }: Uint8Array): number[] {
  return [...Array<number>(Math.floor(length / 255)).fill(255), length % 255];
}

/** Frames the packets of one stream as pages, after RFC 3533. */
export class OggStream {
  private pages = 0;

  /** Whole packets on one page, or on more if they are too long for one. */
  page(packets: readonly Uint8Array[], granule: number, last: boolean = false): Uint8Array {
    const [segments, body, pages] = [packets.flatMap(lacingOf), new ByteWriter(4096), new ByteWriter(4096)];
    for (const packet of packets) body.bytes(packet);
    let [rest, from] = [body.finish(), 0];
    do {
      const lacing = segments.slice(from, from + MOST_SEGMENTS);
      const size = lacing.reduce((sum, each) => sum + each, 0);
      const isFinal = from + MOST_SEGMENTS >= segments.length;
      const flags = (segments[from - 1] === 255 ? PageFlag.continued : 0) | (last && isFinal ? PageFlag.last : 0);
      const endsPacket = isFinal || lacing.some((each) => each < 255);
      pages.bytes(this.next({ flags, granule: endsPacket ? granule : -1, lacing }, rest.subarray(0, size)));
      [rest, from] = [rest.subarray(size), from + MOST_SEGMENTS];
    } while (from < segments.length);
    return pages.finish();
  }

  /** A page as the next of this stream. */
  next({ flags, granule, lacing }: Pick<OggPage, 'flags' | 'granule' | 'lacing'>, body: Uint8Array): Uint8Array {
    const first = this.pages === 0 ? PageFlag.first : 0;
    return writeOggPage({ flags: flags | first, granule, lacing, serial: SERIAL_NUMBER, sequence: this.pages++ }, body);
  }
}
