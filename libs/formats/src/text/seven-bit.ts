// The encodings that shift a two-byte set into seven bits. Each is its EUC form with the high bits cleared.
import { ByteWriter } from '../core/byte-writer.js';
import { decodeCodePage, encodeCodePage } from './code-pages.js';
import { fromCodeUnits } from './unicode.js';

type Mode = 'ascii' | 'wide' | 'kana' | 'supplement';

export interface ShiftedEncoding {
  euc: string;
  /** What each shift sequence selects. The first for a mode is the one written. */
  shifts: Record<string, Mode>;
  /** Sequences that stand for other ASCII text. */
  literals: Record<string, string>;
  /** Written once, before any shift. */
  announcer: string;
}

export const SHIFTED_ENCODINGS: Readonly<Record<string, ShiftedEncoding>> = {
  'iso-2022-jp': {
    euc: 'euc-jp',
    shifts: {
      '\x1b(B': 'ascii',
      '\x1b(J': 'ascii',
      '\x1b$B': 'wide',
      '\x1b$@': 'wide',
      '\x1b(I': 'kana',
      '\x1b$(D': 'supplement',
    },
    literals: {},
    announcer: '',
  },
  'iso-2022-kr': {
    euc: 'euc-kr',
    shifts: { '\x0f': 'ascii', '\x0e': 'wide' },
    literals: { '\x1b$)C': '' },
    announcer: '\x1b$)C',
  },
  'hz-gb-2312': {
    euc: 'gbk',
    shifts: { '~}': 'ascii', '~{': 'wide' },
    literals: { '~~': '~', '~\n': '' },
    announcer: '',
  },
};

const EUC_FORMS = {
  wide: { prefix: [], length: 2 },
  kana: { prefix: [0x8e], length: 1 },
  supplement: { prefix: [0x8f], length: 2 },
};

/** Bytes above 7F pass as EUC, which is what many files that declare the seven-bit form really hold. */
export function decodeShifted(bytes: Uint8Array, { euc, shifts, literals }: ShiftedEncoding): string {
  const source = fromCodeUnits(bytes);
  const sequences = [...Object.keys(shifts), ...Object.keys(literals)];
  const writer = new ByteWriter();
  let mode: Mode = 'ascii';
  for (let at = 0; at < bytes.length;) {
    const sequence = sequences.find((candidate) => source.startsWith(candidate, at));
    let length: number;
    if (sequence) {
      mode = shifts[sequence] ?? mode;
      writer.tag(literals[sequence] ?? '');
      length = sequence.length;
    } else if (mode === 'ascii' || bytes[at] <= 0x20) {
      length = bytes[at] >= 0x80 ? 2 : 1;
      writer.bytes(bytes.subarray(at, at + length));
    } else {
      length = EUC_FORMS[mode].length;
      writer.bytes(EUC_FORMS[mode].prefix).bytes(bytes.subarray(at, at + length).map((byte) => byte | 0x80));
    }
    at += length;
  }
  return decodeCodePage(writer.finish(), euc);
}

function modeOf(euc: Uint8Array): Mode | undefined {
  if (euc[0] < 0x80) return 'ascii';
  if (euc.every((byte) => byte > 0xa0)) return 'wide';
  return ({ 0x8e: 'kana', 0x8f: 'supplement' } as const)[euc[0]];
}

export function encodeShifted(text: string, { euc, shifts, literals, announcer }: ShiftedEncoding): Uint8Array {
  const sequenceFor = (table: Record<string, string>, meaning?: string): string | undefined =>
    Object.keys(table).find((sequence) => table[sequence] === meaning);
  const writer = new ByteWriter().tag(announcer);
  let current: Mode = 'ascii';
  const enter = (mode: Mode): void => {
    if (mode !== current) writer.tag(sequenceFor(shifts, mode) ?? '');
    current = mode;
  };
  for (const character of text) {
    const bytes = encodeCodePage(character, euc);
    const mode = modeOf(bytes);
    if (!mode || !sequenceFor(shifts, mode)) {
      enter('ascii');
      writer.tag('?');
    } else if (mode === 'ascii') {
      enter(mode);
      writer.tag(sequenceFor(literals, character) ?? fromCodeUnits(bytes));
    } else {
      enter(mode);
      writer.bytes(bytes.subarray(EUC_FORMS[mode].prefix.length).map((byte) => byte & 0x7f));
    }
  }
  enter('ascii');
  return writer.finish();
}
