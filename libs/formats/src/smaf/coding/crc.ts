const POLYNOMIAL = 0x1021;

const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte << 8;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder & 0x8000 ? POLYNOMIAL : 0);
  return remainder;
});

/** The CRC of SMAF 4.1.1: CCITT, most significant bit first, from FFFF, inverted. */
export function smafCrc(bytes: Uint8Array): number {
  let remainder = 0xffff;
  for (let at = 0; at < bytes.length; at++) {
    remainder = ((remainder << 8) & 0xffff) ^ TABLE[(remainder >> 8) ^ bytes[at]];
  }
  return remainder ^ 0xffff;
}
