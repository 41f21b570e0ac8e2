// MIDI Machine Control 1.0, sections 3 and 6: the information fields, which responses carry and commands name.
import type { JsonObject } from '../../core/format.js';
import { extendedCode } from './extended-code.js';
import {
  asText,
  bitmap,
  type Field,
  fixed,
  type Framing,
  list,
  mapped,
  named,
  optional,
  remainder,
  sized,
  u7,
  unsigned,
  variants,
} from './fields.js';
import { frameRate, shortTime, standardTime, userBits } from './time-code.js';

const [FIRST_COUNTED, FIRST_HANDSHAKE] = [0x40, 0x78];
const SPEED_BITS = 17;
const TRACKS_BEFORE_FIRST = ['video', 'reserved', 'timeCode', 'auxA', 'auxB'];

/** Section 2: the code alone says how long its data is, so that a receiver can skip what it does not know. */
export function framedBy(fixedLength: (code: number) => number): Framing['frame'] {
  return <Value>(extended: number, body: Field<Value>): Field<Value> => {
    const code = extended & 0x7f;
    if (code >= FIRST_HANDSHAKE) return fixed(body, 0);
    return code >= FIRST_COUNTED ? sized(body) : fixed(body, fixedLength(code));
  };
}

/** A multiple of play speed, negative in reverse: a sign, a shift and 17 bits. */
export const speed = mapped(
  unsigned(3, 'msb'),
  (bits) => ((bits >> 20 ? -1 : 1) * (bits % 2 ** SPEED_BITS)) / 2 ** (14 - ((bits >> SPEED_BITS) & 7)),
  (value) => {
    const digitsAt = (shift: number): number => Math.round(Math.abs(value) * 2 ** (14 - shift));
    const shift = [0, 1, 2, 3, 4, 5, 6, 7].find((candidate) => digitsAt(candidate) < 2 ** SPEED_BITS);
    return shift === undefined ? NaN : (Number(value < 0) << 20) | (shift << SPEED_BITS) | digitsAt(shift);
  },
);

/** Audio tracks by their numbers, from 1, and the others by name. */
const tracks = mapped(
  bitmap(),
  (bits) => bits.map((bit) => TRACKS_BEFORE_FIRST.at(bit) ?? bit - TRACKS_BEFORE_FIRST.length + 1),
  (names) =>
    names.map((name) =>
      typeof name === 'number' ? name + TRACKS_BEFORE_FIRST.length - 1 : TRACKS_BEFORE_FIRST.indexOf(name),
    ),
);

/** A signature gives each 32 codes five bytes. */
const supportedCodes = sized(
  bitmap(
    (bit) => Math.floor(bit / 35) * 32 + (bit % 35),
    (code) => (code >> 5) * 35 + (code % 32),
  ),
);

/** The place of a piece in a string too long for one message. `left` counts down to 0. */
export const segment = {
  position: mapped(
    u7,
    (byte) => ({ first: byte >= 0x40, left: byte & 0x3f }),
    ({ first, left }) => (first ? 0x40 : 0) | left,
  ),
  data: remainder,
};

// prettier-ignore
const TIME_FIELDS = [
  'selectedTimeCode', 'selectedMasterCode', 'requestedOffset', 'actualOffset', 'lockDeviation', 'generatorTimeCode',
  'midiTimeCodeInput', 'gp0', 'gp1', 'gp2', 'gp3', 'gp4', 'gp5', 'gp6', 'gp7',
] as const;

type TimeField = (typeof TIME_FIELDS)[number];

const FULL_TIMES = Object.fromEntries(
  TIME_FIELDS.map((name, at) => [name, [0x01 + at, { time: standardTime }] as const]),
) as Record<TimeField, readonly [number, { time: typeof standardTime }]>;

const SHORT_TIMES = Object.fromEntries(
  TIME_FIELDS.map((name, at) => [`${name}Short`, [0x21 + at, { time: shortTime }] as const]),
) as Record<`${TimeField}Short`, readonly [number, { time: typeof shortTime }]>;

function mode<const Name extends string>(names: Record<number, Name>): { mode: Field<Name | 'local' | number> } {
  return { mode: named<Name | 'local'>({ ...names, 0x7f: 'local' }) };
}

/** A field that is looked up when used, for tables that refer to themselves or to each other. */
export function deferred<Value>(get: () => Field<Value>): Field<Value> {
  return { read: (reader) => get().read(reader), write: (writer, value) => get().write(writer, value) };
}

export const fieldName: Field<string | number> = deferred(() => FIELD_NAMES);
export const generatorAction = named({ 0: 'stop', 1: 'run', 2: 'copyJam' });
export const timeCodeAction = named({ 0: 'off', 2: 'follow' });

const SETTINGS = {
  signature: [0x40, { version: list(u7, 4), commands: supportedCodes, fields: supportedCodes }],
  updateRate: [0x41, { frames: u7 }],
  responseError: [0x42, { fields: list(fieldName) }],
  commandError: [0x43, { flags: u7, level: u7, error: extendedCode, offsetAndCommand: sized(remainder) }],
  commandErrorLevel: [0x44, { level: u7 }],
  timeStandard: [0x45, { rate: frameRate }],
  selectedTimeCodeSource: [0x46, mode({ 0: 'ltc', 1: 'vitc', 2: 'tapeCounter', 4: 'autoVitcLtc' })],
  selectedTimeCodeUserBits: [0x47, userBits],
  velocityTally: [0x49, { speed }],
  stopMode: [0x4a, mode({ 0: 'monitorOff', 1: 'monitorOn' })],
  fastMode: [0x4b, mode({ 0: 'monitorOff', 1: 'monitorOn' })],
  recordMode: [0x4c, mode({ 0: 'disabled', 1: 'insert', 2: 'assemble', 4: 'rehearse', 5: 'crash' })],
  recordStatus: [0x4d, { status: u7 }],
  trackRecordStatus: [0x4e, { tracks }],
  trackRecordReady: [0x4f, { tracks }],
  globalMonitor: [0x50, { mode: u7 }],
  recordMonitor: [0x51, mode({ 0: 'recordOnly', 1: 'recordOrNonPlay', 2: 'recordOrRecordReady' })],
  trackSyncMonitor: [0x52, { tracks }],
  trackInputMonitor: [0x53, { tracks }],
  stepLength: [0x54, { subframes: u7 }],
  playSpeedReference: [0x55, mode({ 0: 'internal', 1: 'external' })],
  fixedSpeed: [0x56, mode({ 0x3f: 'lower', 0x40: 'standard', 0x41: 'higher' })],
  lifterDefeat: [0x57, mode({ 0: 'noDefeat', 1: 'defeat' })],
  controlDisable: [0x58, mode({ 0: 'enabled', 1: 'disabled' })],
  resolvedPlayMode: [0x59, mode({ 0: 'normal', 1: 'freeResolve' })],
  chaseMode: [0x5a, mode({ 0: 'absoluteStandard', 1: 'absoluteResolve' })],
  generatorCommandTally: [0x5b, { action: generatorAction, status: u7 }],
  generatorSetUp: [0x5c, { reference: u7, source: fieldName, copyJam: u7 }],
  generatorUserBits: [0x5d, userBits],
  midiTimeCodeCommandTally: [0x5e, { action: timeCodeAction, status: u7 }],
  midiTimeCodeSetUp: [0x5f, { flags: u7, source: optional(fieldName) }],
  trackMute: [0x62, { tracks }],
  vitcInsertEnable: [0x63, { control: u7, lines: list(u7, 2) }],
  responseSegment: [0x64, segment],
  failure: [0x65, { text: asText(remainder) }],
  wait: [0x7c, {}],
  resume: [0x7f, {}],
} as const;

/** The fields that hold commands or their names. */
const ABOUT_COMMANDS = { motionControlTally: 0x48, procedureResponse: 0x60, eventResponse: 0x61 } as const;

const FIELD_NAMES: Field<string | number> = named(
  Object.fromEntries([
    ...Object.entries({ ...FULL_TIMES, ...SHORT_TIMES, ...SETTINGS }).map(([name, [code]]) => [code, name] as const),
    ...Object.entries(ABOUT_COMMANDS).map(([name, code]) => [code, name] as const),
  ]),
  extendedCode,
);

/** One information field with its data, given how to read the commands that some of them hold. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the table is the type
export function informationField(command: Field<JsonObject>, commandName: Field<string | number>) {
  const trigger = { flags: optional(u7), source: optional(fieldName), time: optional(standardTime) };
  const table = {
    ...FULL_TIMES,
    ...SHORT_TIMES,
    ...SETTINGS,
    motionControlTally: [ABOUT_COMMANDS.motionControlTally, { state: commandName, process: commandName, success: u7 }],
    procedureResponse: [ABOUT_COMMANDS.procedureResponse, { procedure: u7, commands: list(command) }],
    eventResponse: [ABOUT_COMMANDS.eventResponse, { event: u7, ...trigger, command: optional(command) }],
  } as const;
  return variants('field', table, { code: extendedCode, frame: framedBy((code) => (code < 0x20 ? 5 : 2)) });
}
