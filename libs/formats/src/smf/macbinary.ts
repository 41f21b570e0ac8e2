import { ByteReader, tagAt } from '../core/byte-reader.js';
import { decodeText } from '../text/index.js';

const HEADER_BYTES = 128;

export type MacBinaryHeader = {
  fileName: string;
  fileType: string;
  creator: string;
  dataForkBytes: number;
  resourceForkBytes: number;
};

/** The MacBinary header that `preamble` is, if it is one. */
export function macBinaryHeaderOf(preamble: Uint8Array): MacBinaryHeader | undefined {
  const nameLength = preamble[1];
  const hasZeros = preamble[0] === 0 && preamble[74] === 0 && preamble[82] === 0;
  if (preamble.length !== HEADER_BYTES || !hasZeros || nameLength < 1 || nameLength > 63) return undefined;
  const lengths = new ByteReader(preamble.subarray(83));
  return {
    fileName: decodeText(preamble.subarray(2, 2 + nameLength)),
    fileType: tagAt(preamble, 65),
    creator: tagAt(preamble, 69),
    dataForkBytes: lengths.u32be(),
    resourceForkBytes: lengths.u32be(),
  };
}
