import { type Field, mismatch, u7 } from './fields.js';

const DEEPEST_EXTENSION = 2;

/** Show and Machine Control: each leading 00 opens a further set of codes, which is counted here as 128 more. */
export const extendedCode: Field<number> = {
  read(reader) {
    for (let level = 0; level <= DEEPEST_EXTENSION; level++) {
      const code = reader.u8();
      if (code !== 0) return level * 128 + code;
    }
    throw mismatch('a code beyond the second extension set');
  },
  write(writer, code) {
    for (let level = 0; level < Math.min(code >> 7, DEEPEST_EXTENSION); level++) writer.u8(0);
    u7.write(writer, code - 128 * Math.min(code >> 7, DEEPEST_EXTENSION));
  },
};
