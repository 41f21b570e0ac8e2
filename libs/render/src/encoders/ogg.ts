import { ByteWriter } from '#formats';

const FIRST_PAGE = 2;
const LAST_PAGE = 4;
const CHECKSUM_OFFSET = 22;

/** Muxers draw this at random. Ours is fixed, so that equal audio gives equal bytes. */
const SERIAL_NUMBER = 0x6c726143;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

function checksum(page: Uint8Array): number {
  let crc = 0;
  for (let index = 0; index < page.length; index++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ page[index]];
  return crc;
}

/** Frames the packets of one stream as pages, after RFC 3533. */
export class OggStream {
  private pages = 0;

  /** A page of whole packets, which together must be under 255 segments of 255 bytes. */
  page(packets: readonly Uint8Array[], granule: number, last: boolean = false): Uint8Array {
    const segments = packets.flatMap(({ length }) => [
      ...Array<number>(Math.floor(length / 255)).fill(255),
      length % 255,
    ]);
    const writer = new ByteWriter(4096)
      .tag('OggS')
      .u8(0)
      .u8((this.pages === 0 ? FIRST_PAGE : 0) | (last ? LAST_PAGE : 0));
    writer.u32le(granule % 2 ** 32).u32le(Math.floor(granule / 2 ** 32));
    writer.u32le(SERIAL_NUMBER).u32le(this.pages++).u32le(0).u8(segments.length).bytes(segments);
    for (const packet of packets) writer.bytes(packet);
    const page = writer.finish();
    new DataView(page.buffer).setInt32(CHECKSUM_OFFSET, checksum(page), true);
    return page;
  }
}
