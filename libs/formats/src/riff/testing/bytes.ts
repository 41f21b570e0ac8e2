import fc from 'fast-check';
import { createReadContext, FormatError } from '../../core/index.js';
import { describeFile } from '../../inspect.js';
import { parseFile } from '../../parse.js';

/** Joins bytes, lists of bytes and ASCII text. These builders share no code with the writers under test. */
export function bytes(...pieces) {
  return Uint8Array.from(
    pieces.flatMap((piece) => {
      if (typeof piece === 'number') return [piece];
      return typeof piece === 'string' ? [...Buffer.from(piece, 'latin1')] : [...piece];
    }),
  );
}

export const hex = (digits) => new Uint8Array(Buffer.from(digits.replace(/\s/g, ''), 'hex'));
export const u16 = (...values) => new Uint8Array(Uint16Array.from(values).buffer);
export const u32 = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

export function chunk(id, ...pieces) {
  const data = bytes(...pieces);
  return bytes(id, u32(data.length), data, data.length % 2 === 1 ? [0] : []);
}

export const list = (type, ...chunks) => chunk('LIST', type, ...chunks);
export const riff = (type, ...chunks) => chunk('RIFF', type, ...chunks);

export function fmt({ tag = 1, channels = 1, rate = 8000, bits = 16, block = (channels * bits) / 8, more = [] } = {}) {
  return chunk('fmt ', u16(tag, channels), u32(rate, rate * block), u16(block, bits), more);
}

/** What `read` gives with a fresh context, and the codes that it reports. */
export function reading(read, options) {
  const context = createReadContext(options);
  const value = read(context);
  return { value, codes: context.diagnostics.list().map(({ code }) => code), repaired: context.diagnostics.repaired };
}

export function refusal(file, options) {
  try {
    parseFile(file, options);
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
  throw new Error('The file was read');
}

/** Damaged copies of a file are read or refused, and those read without a repair are written back as they were. */
export function survivesDamage(file, alsoUse = () => {}) {
  const edits = fc.array(fc.tuple(fc.nat(file.length - 1), fc.oneof(fc.nat(255), fc.nat(6))), { maxLength: 3 });
  const length = fc.oneof(
    { weight: 5, arbitrary: fc.constant(file.length) },
    { weight: 1, arbitrary: fc.nat(file.length) },
  );
  const property = fc.property(edits, length, (changes, end) => {
    const damaged = file.slice(0, end);
    for (const [at, value] of changes) damaged[at] = value;
    try {
      const parsed = parseFile(damaged);
      JSON.stringify(describeFile(parsed, { tree: true, events: true }));
      alsoUse(damaged);
      const written = parsed.format.write(parsed.document);
      return parsed.repaired || Buffer.from(written).equals(damaged);
    } catch (error) {
      if (error instanceof FormatError) return true;
      throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
}
