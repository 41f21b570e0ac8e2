import { eventsOf, EventKind, parseFile } from '#formats';
import { smafCrc } from '../coding/crc.js';

// Files are put together here from hex, so that the reader is not tested against the writer.

export const hex = (text) => Uint8Array.from(Buffer.from(text.replace(/\s/g, ''), 'hex'));
export const toHex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
export const latin = (text) => Uint8Array.from(Buffer.from(text, 'latin1'));

/** Strings are hex. */
export function join(...parts) {
  return Uint8Array.from(
    Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : Uint8Array.from(part)))),
  );
}

export const u32 = (value) => hex(value.toString(16).padStart(8, '0'));

export function chunk(id, ...parts) {
  const body = join(...parts);
  return join(latin(id), u32(body.length), body);
}

export function smafFile(...chunks) {
  const unsealed = chunk('MMMD', ...chunks, '0000').subarray(0, -2);
  const crc = smafCrc(unsealed);
  return join(unsealed, [crc >> 8, crc & 0xff]);
}

export const contentsInfo = (type, options = [], codeType = 1) => chunk('CNTI', [0, type, codeType, 0xf8, 0], options);

export const mobileTrack = (number, ...chunks) =>
  chunk(`MTR${String.fromCharCode(number)}`, '02000202', new Uint8Array(16), ...chunks);
export const handyTrack = (number, ...chunks) => chunk(`MTR${String.fromCharCode(number)}`, '00000202 0000', ...chunks);

export const ma3File = (sequence, ...chunks) =>
  smafFile(contentsInfo(0x32), mobileTrack(5, ...chunks, chunk('Mtsq', sequence)));

/** A Mobile Standard exclusive of less than 128 bytes. */
export const exclusive = (...parts) => join('F0', [join(...parts).length + 1], ...parts, 'F7');

export const MA2_VOICE = 'FFF012 4303 00 00 00 58 01 1461704CA0 1471600888 F7';

export const ma2File = (sequence, voices = MA2_VOICE) =>
  smafFile(contentsInfo(0x01), handyTrack(1, chunk('Mtsu', voices), chunk('Mtsq', sequence)));

/** Key 69 for 500 ms, in two files that Yamaha's MA-3 loader accepts. */
export const MA3_EXAMPLE = hex(`
  4D4D4D44 0000006A 434E5449 00000005 0032010000 4D545205 00000053 02000202 00000000000000000000000000000000
  4D747375 00000011 F0064379067F7FF7 F0074379067F0700F7
  4D747371 0000001E 00F0074379067F0064F7 00B0007C 00B02000 00C000 009045647D 7DFF2F00 5265`);
export const MA2_EXAMPLE = hex(`
  4D4D4D44 00000054 434E5449 00000005 0001010000 4D545201 0000003D 000002020000
  4D747375 00000015 FFF012430300000058011461704CA01471600888F7
  4D747371 00000012 00003100 00003000 00297D 7DFF00 00000000 167C`);

export const songIn = (bytes, options) => parseFile(bytes, options).song;
export const codesIn = (bytes) => parseFile(bytes).diagnostics.map(({ severity, code }) => `${severity} ${code}`);

/** Each event of one kind as `[tick, data1, data2, duration]`. */
export function rowsOf(song, kind = EventKind.Note) {
  return [...eventsOf(song.events)]
    .filter((event) => event.kind === kind)
    .map(({ tick, data1, data2, duration }) => [tick, data1, data2, duration]);
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}
