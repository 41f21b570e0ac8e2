import { FormatError } from '../core/errors.js';
import {
  ascii,
  bytesOf,
  type Field,
  list,
  mapped,
  mismatch,
  named,
  readWhole,
  struct,
  u14MsbFirst,
  u7,
  type ValueOf,
} from '../midi/exclusive/fields.js';
import { CHORD_TYPES, type ChordType, type NoteName } from '../song/annotations.js';

const YAMAHA_XF = [0x43, 0x7b];
const NONE = 127;
const LETTERS = ['C', 'D', 'E', 'F', 'G', 'A', 'B'] as const;
const SECTIONS = ['Intro', 'Ending', 'Fill-in', ...'ABCDEFGHIJKLM'];
const FINGERING_STYLES = ['keyboard', 'guitar', 'upstroke', 'downstroke'];
const ALL_CHANNELS = 0x20;

function required<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw mismatch(`no valid ${what}`);
  return value;
}

/** 127 means none. */
function orNone<Value>(field: Field<Value>): Field<Value | undefined> {
  return mapped(
    u7,
    (byte) => (byte === NONE ? undefined : readWhole(field, Uint8Array.of(byte))),
    (value) => (value === undefined ? NONE : bytesOf(field, value)[0]),
  );
}

const noteName = mapped(
  u7,
  (byte): Pick<NoteName, keyof NoteName> => ({
    letter: required(LETTERS[(byte & 0x0f) - 1], 'note'),
    accidental: (byte >> 4) - 3,
  }),
  ({ letter, accidental }) => ((accidental + 3) << 4) | (LETTERS.indexOf(letter) + 1),
);

const chordType = mapped(
  u7,
  (code): ChordType => required(CHORD_TYPES[code], 'chord type'),
  (type) => CHORD_TYPES.indexOf(type),
);

function rehearsalCode(name: string): number | undefined {
  const section = name.replace(/'{1,7}$/, '');
  return SECTIONS.includes(section) ? ((name.length - section.length) << 4) | SECTIONS.indexOf(section) : undefined;
}

/** Whether XF has a rehearsal mark of this name. */
export function isRehearsalName(name: string): boolean {
  return rehearsalCode(name) !== undefined;
}

const rehearsalName = mapped(
  u7,
  (byte) => SECTIONS[byte & 0x0f] + "'".repeat(byte >> 4),
  (name) => rehearsalCode(name) ?? -1,
);

/** From 0; absent where the message is for all channels. */
const channel = mapped(
  u7,
  (byte) => (byte & ALL_CHANNELS ? undefined : byte & 0x1f),
  (number) => number ?? ALL_CHANNELS,
);

const phraseScope = mapped(
  u7,
  (byte): { hand: 'left' | 'right'; channel?: number } => ({
    hand: byte & 0x40 ? 'left' : 'right',
    ...(!(byte & ALL_CHANNELS) && { channel: byte & 0x1f }),
  }),
  (scope) => (scope.hand === 'left' ? 0x40 : 0) | (scope.channel ?? ALL_CHANNELS),
);

/** Stored from 1, with 0 for none. */
const guideChannel = mapped(
  u7,
  (byte) => (byte === 0 ? undefined : byte - 1),
  (number) => (number ?? -1) + 1,
);

/** Finger 1 is the thumb, 6 a pick and 0 none. */
const fingering = mapped(
  u7,
  (byte) => ({
    finger: byte & 7,
    hand: byte & 8 ? 'left' : 'right',
    style: required(FINGERING_STYLES.at(byte >> 4), 'fingering style'),
  }),
  ({ finger, hand, style }) => (FINGERING_STYLES.indexOf(style) << 4) | (hand === 'left' ? 8 : 0) | finger,
);

const contents = mapped(
  u14MsbFirst,
  (bits) => ({ information: !!(bits & 1), style: !!(bits & 2), lyrics: !!(bits & 8), karaoke: !!(bits & 16) }),
  (has) => +has.information | (+has.style << 1) | (+has.lyrics << 3) | (+has.karaoke << 4),
);

/** XF 2.03, sections 2.1 and 2.5: the byte after `43 7B`, and what follows it. */
const MESSAGES = {
  xfVersion: [0x00, struct({ version: ascii(4), contents })],
  xfChord: [0x01, struct({ root: noteName, chord: chordType, bass: orNone(noteName), bassChord: orNone(chordType) })],
  xfRehearsalMark: [0x02, struct({ name: rehearsalName })],
  xfPhraseMark: [0x03, struct({ scope: phraseScope, level: u7 })],
  xfPhraseCount: [0x04, struct({ count: u7 })],
  xfFingering: [0x05, struct({ channel, key: u7, fingering })],
  xfGuideTrack: [0x0c, struct({ rightHand: guideChannel, leftHand: guideChannel })],
  xfGuitar: [
    0x10,
    struct({ channel, instrument: named({ 0: 'guitar', 1: 'bass', 2: 'ukulele' }), capo: u7, strings: list(u7) }),
  ],
  xfGuitarVoicing: [0x12, struct({ channel, strings: list(struct({ fret: orNone(u7), finger: u7 })) })],
} as const;

/** The version ID or a style message: XF's sequencer-specific meta events. */
export type XfMessage = {
  [Type in keyof typeof MESSAGES]: { type: Type } & ValueOf<(typeof MESSAGES)[Type][1]>;
}[keyof typeof MESSAGES];

const TYPES = new Map<number, XfMessage['type']>(
  Object.entries(MESSAGES).map(([type, [code]]) => [code, type as XfMessage['type']]),
);

/** The XF message in the data of a sequencer-specific meta event, if it is one. */
export function decodeXfMessage(data: Uint8Array): XfMessage | undefined {
  const type = data[0] === YAMAHA_XF[0] && data[1] === YAMAHA_XF[1] ? TYPES.get(data[2]) : undefined;
  const fields = type && readWhole<object>(MESSAGES[type][1], data.subarray(3));
  return fields && ({ type, ...fields } as XfMessage);
}

/** The data of the sequencer-specific meta event. */
export function encodeXfMessage(message: XfMessage): Uint8Array {
  if (!Object.hasOwn(MESSAGES, message.type)) throw new FormatError('unwritable', `XF has no ${message.type}`);
  const [code, field] = MESSAGES[message.type];
  return Uint8Array.of(...YAMAHA_XF, code, ...bytesOf<object>(field, message));
}
