import {
  asText,
  type Field,
  list,
  mapped,
  mismatch,
  named,
  remainder,
  sized,
  struct,
  u14,
  u7,
  variants,
} from './fields.js';
import { layout, NON_REAL_TIME, REAL_TIME } from './layout.js';

const FRAME_RATES = ['24', '25', '30-drop', '30'] as const;
const [TOP_FLAG, STATUS_FLAG] = [0x40, 0x20];

export type FrameRate = (typeof FRAME_RATES)[number];

/** The last two bytes of a standard time: all that its short form has. */
export type FrameTime = {
  frames: number;
  negative?: boolean;
  /** Hundredths of a frame. A time that reports a status has none. */
  subframes?: number;
  status?: { estimated: boolean; invalid: boolean; firstField: boolean; noTimeCode: boolean };
};

export type TimeCode = FrameTime & {
  rate: FrameRate;
  hours: number;
  minutes: number;
  seconds: number;
  colourFrame?: boolean;
  blank?: boolean;
};

function frameTimeOf([frames, last]: (number | undefined)[]): FrameTime {
  const time = { frames: (frames ?? 0) & 0x1f, ...((frames ?? 0) & TOP_FLAG ? { negative: true } : {}) };
  if (last === undefined) return time;
  if (!((frames ?? 0) & STATUS_FLAG)) return { ...time, subframes: last };
  const [estimated, invalid, firstField, noTimeCode] = [0x40, 0x20, 0x10, 0x08].map((bit) => (last & bit) !== 0);
  return { ...time, status: { estimated, invalid, firstField, noTimeCode } };
}

function frameTimeBytes({ frames, negative, subframes = 0, status }: FrameTime): number[] {
  const first = frames | (negative ? TOP_FLAG : 0);
  if (!status) return [first, subframes];
  const flags = [status.estimated, status.invalid, status.firstField, status.noTimeCode];
  return [first | STATUS_FLAG, flags.reduce((byte, isSet, at) => byte | (isSet ? 0x40 >> at : 0), 0)];
}

function timeCode(length: 4 | 5): Field<TimeCode> {
  return mapped(
    list(u7, length),
    ([hours, minutes, seconds, ...rest]): TimeCode => ({
      rate: FRAME_RATES[hours >> 5],
      hours: hours & 0x1f,
      minutes: minutes & 0x3f,
      seconds: seconds & 0x3f,
      ...frameTimeOf(rest),
      ...(minutes & TOP_FLAG ? { colourFrame: true } : {}),
      ...(seconds & TOP_FLAG ? { blank: true } : {}),
    }),
    (time) =>
      [
        (FRAME_RATES.indexOf(time.rate) << 5) | time.hours,
        time.minutes | (time.colourFrame ? TOP_FLAG : 0),
        time.seconds | (time.blank ? TOP_FLAG : 0),
        ...frameTimeBytes(time),
      ].slice(0, length),
  );
}

/** `hr mn sc fr ff|st`, as cueing, Show Control and Machine Control share it. */
export const standardTime = timeCode(5);
export const shortTime = mapped(list(u7, 2), frameTimeOf, frameTimeBytes);
export const frameRate = named({ 0x00: '24', 0x20: '25', 0x40: '30-drop', 0x60: '30' });
/** SMPTE's eight binary groups, from the first, and their flags. */
export const userBits = { groups: list(u7, 8), flags: u7 };

/** Bytes sent as two nibbles each, the low one first. */
const nibblised = mapped(
  remainder,
  (nibbles) => {
    if (nibbles.length % 2 === 1 || nibbles.some((nibble) => nibble > 0x0f)) throw mismatch('data that is not nibbles');
    return Array.from({ length: nibbles.length / 2 }, (_, at) => nibbles[2 * at] | (nibbles[2 * at + 1] << 4));
  },
  (bytes) => bytes.flatMap((byte) => [byte & 0x0f, byte >> 4]),
);

const special = named(
  {
    0: 'timeCodeOffset',
    1: 'enableEventList',
    2: 'disableEventList',
    3: 'clearEventList',
    4: 'systemStop',
    5: 'eventListRequest',
  },
  u14,
);

/** The set-up types. The real-time form is the same, without the time. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the table is the type
function setups<When extends Record<string, Field<unknown>>>(when: When) {
  const point = { ...when, event: u14 };
  const withMidi = { ...point, midi: nibblised };
  return variants('setup', {
    special: [0x00, { ...when, special }],
    punchIn: [0x01, point],
    punchOut: [0x02, point],
    deletePunchIn: [0x03, point],
    deletePunchOut: [0x04, point],
    eventStart: [0x05, point],
    eventStop: [0x06, point],
    eventStartWithInfo: [0x07, withMidi],
    eventStopWithInfo: [0x08, withMidi],
    deleteEventStart: [0x09, point],
    deleteEventStop: [0x0a, point],
    cuePoint: [0x0b, point],
    cuePointWithInfo: [0x0c, withMidi],
    deleteCuePoint: [0x0d, point],
    eventName: [0x0e, { ...point, name: asText(nibblised) }],
  });
}

/** Negative bars count in; -8192 is "not running" and 8191 "unknown". */
const barNumber = mapped(
  u14,
  (stored) => (stored << 18) >> 18,
  (bar) => bar & 0x3fff,
);
const noteValue = mapped(u7, (power) => 2 ** power, Math.log2);
const beats = { numerator: u7, denominator: noteValue };
const signature = sized(struct({ ...beats, clocksPerClick: u7, notated32nds: u7, compound: list(struct(beats)) }));

/** MIDI Time Code with its cueing messages, and notation information. */
export const TIME_LAYOUTS = {
  timeCode: layout([REAL_TIME, 0x01, 0x01], { time: timeCode(4) }),
  userBits: layout([REAL_TIME, 0x01, 0x02], userBits),
  cueingSetup: layout([NON_REAL_TIME, 0x04], { cue: setups({ time: standardTime }) }),
  realTimeCueing: layout([REAL_TIME, 0x05], { cue: setups({}) }),
  barMarker: layout([REAL_TIME, 0x03, 0x01], { bar: barNumber }),
  immediateTimeSignature: layout([REAL_TIME, 0x03, 0x02], { signature }),
  delayedTimeSignature: layout([REAL_TIME, 0x03, 0x42], { signature }),
};
