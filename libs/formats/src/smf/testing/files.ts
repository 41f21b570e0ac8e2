import { bytes, hex } from '../../riff/testing/bytes.js';

const bigEndian = (value, size) => Array.from({ length: size }, (_, at) => (value >>> (8 * (size - 1 - at))) & 0xff);

export function quantity(value) {
  const groups = [value & 0x7f];
  for (let rest = value >>> 7; rest > 0; rest >>>= 7) groups.unshift(0x80 | (rest & 0x7f));
  return groups;
}

export function smfChunk(id, ...pieces) {
  const data = bytes(...pieces);
  return bytes(id, bigEndian(data.length, 4), data);
}

export function meta(delta, type, ...pieces) {
  const data = bytes(...pieces);
  return bytes(quantity(delta), 0xff, type, quantity(data.length), data);
}

/** `pieces` are the bytes between F0 and F7. */
export function exclusive(delta, ...pieces) {
  const data = bytes(...pieces, 0xf7);
  return bytes(quantity(delta), 0xf0, quantity(data.length), data);
}

export const END_OF_TRACK = hex('00 ff 2f 00');
/** Middle C for 96 ticks. */
export const NOTE = hex('00 90 3c 64 60 80 3c 00');

export const track = (...pieces) => smfChunk('MTrk', ...pieces, END_OF_TRACK);

export function header({ format = 0, tracks = 1, division = 96 } = {}) {
  return smfChunk('MThd', bigEndian(format, 2), bigEndian(tracks, 2), bigEndian(division, 2));
}

/** A format 0 file at 96 ticks a quarter note. */
export const smf = (...pieces) => bytes(header(), track(...pieces));
