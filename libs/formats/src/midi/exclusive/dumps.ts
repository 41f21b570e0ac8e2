import { FormatError } from '../../core/errors.js';
import { ascii, asText, list, mapped, named, remainder, scaled, sized, u14, u7, unsigned } from './fields.js';
import { layout, NON_REAL_TIME, withChecksum } from './layout.js';

const SAMPLE_PACKET_BYTES = 120;
const GROUP_BYTES = 7;

const u21 = unsigned(3);
const loopType = named({ 0: 'forward', 1: 'alternating', 0x7f: 'off' });

function groupsOf(bytes: readonly number[], size: number): number[][] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.slice(at * size, (at + 1) * size));
}

/** Eight-bit bytes in groups of seven, each group after a byte with their top bits. */
const fileBytes = mapped(
  remainder,
  (sent) =>
    groupsOf(sent, GROUP_BYTES + 1).flatMap(([tops, ...lows]) =>
      lows.map((low, at) => low | ((tops << (at + 1)) & 0x80)),
    ),
  (bytes) =>
    groupsOf(bytes, GROUP_BYTES).flatMap((group) => [
      group.reduce((tops, byte, at) => tops | ((byte & 0x80) >> (at + 1)), 0),
      ...group.map((byte) => byte & 0x7f),
    ]),
);

const handshake = { packet: u7 };
const fileName = asText(remainder);

/** The Sample Dump Standard, File Dump, and the handshakes that they share. */
export const DUMP_LAYOUTS = {
  sampleDumpHeader: layout([NON_REAL_TIME, 0x01], {
    sample: u14,
    bits: u7,
    periodNanos: u21,
    words: u21,
    loopStart: u21,
    loopEnd: u21,
    loopType,
  }),
  /** `unpackSampleWords` reads the data, given the header's `bits`. */
  sampleDumpPacket: withChecksum(layout([NON_REAL_TIME, 0x02], { packet: u7, data: list(u7, SAMPLE_PACKET_BYTES) })),
  sampleDumpRequest: layout([NON_REAL_TIME, 0x03], { sample: u14 }),
  sampleLoopPoints: layout([NON_REAL_TIME, 0x05, 0x01], { sample: u14, loop: u14, loopType, start: u21, end: u21 }),
  sampleLoopPointsRequest: layout([NON_REAL_TIME, 0x05, 0x02], { sample: u14, loop: u14 }),
  fileDumpHeader: layout([NON_REAL_TIME, 0x07, 0x01], {
    sender: u7,
    fileType: ascii(4),
    length: unsigned(4),
    fileName,
  }),
  fileDumpPacket: withChecksum(
    layout([NON_REAL_TIME, 0x07, 0x02], { packet: u7, data: sized(fileBytes, scaled(u7, -1)) }),
  ),
  fileDumpRequest: layout([NON_REAL_TIME, 0x07, 0x03], { requester: u7, fileType: ascii(4), fileName }),
  endOfFile: layout([NON_REAL_TIME, 0x7b], handshake),
  wait: layout([NON_REAL_TIME, 0x7c], handshake),
  cancel: layout([NON_REAL_TIME, 0x7d], handshake),
  nak: layout([NON_REAL_TIME, 0x7e], handshake),
  ack: layout([NON_REAL_TIME, 0x7f], handshake),
};

function wordShape(bits: number): { bytes: number; unused: number } {
  if (!(bits >= 8 && bits <= 28)) throw new FormatError('malformed', `A sample dump cannot have ${bits} bits a word`);
  const bytes = Math.ceil(bits / 7);
  return { bytes, unused: 2 ** (bytes * 7 - bits) };
}

/** The signed samples in the data of a packet. They are sent unsigned and left-justified. */
export function unpackSampleWords(data: readonly number[], bits: number): number[] {
  const { bytes, unused } = wordShape(bits);
  return groupsOf(data, bytes).map(
    (word) => Math.floor(word.reduce((sum, byte) => sum * 128 + byte, 0) / unused) - 2 ** (bits - 1),
  );
}

/** The data of the packets for signed samples. The last is filled with zeros. */
export function packSampleWords(samples: readonly number[], bits: number): number[][] {
  const { bytes, unused } = wordShape(bits);
  const sent = samples.flatMap((sample) => {
    const word = (sample + 2 ** (bits - 1)) * unused;
    return Array.from({ length: bytes }, (_, at) => Math.floor(word / 128 ** (bytes - 1 - at)) % 128);
  });
  return groupsOf(sent, SAMPLE_PACKET_BYTES).map((data) =>
    Array.from({ length: SAMPLE_PACKET_BYTES }, (_, at) => data[at] ?? 0),
  );
}
