import { ascii, counted, list, mapped, scaled, struct, u14MsbFirst, u7, unsigned } from './fields.js';
import { layout, NON_REAL_TIME, REAL_TIME, withChecksum } from './layout.js';

const TUNING = 0x08;
const STEPS_PER_KEY = 2 ** 14;
const NO_CHANGE = 2 ** 21 - 1;

/** A fractional key, 69 being 440 Hz; null leaves the key as it is. */
const pitch = mapped(
  unsigned(3, 'msb'),
  (steps) => (steps === NO_CHANGE ? null : steps / STEPS_PER_KEY),
  (key) => (key === null ? NO_CHANGE : Math.max(0, Math.min(NO_CHANGE - 1, Math.round(key * STEPS_PER_KEY)))),
);

/** CA-021: a bit for each channel. */
const channels = mapped(
  unsigned(3, 'msb'),
  (mask) => Array.from({ length: 16 }, (_, channel) => channel).filter((channel) => mask & (1 << channel)),
  (numbers) => numbers.reduce((mask, channel) => mask | (1 << channel), 0),
);

const changes = counted(struct({ key: u7, pitch }));
const table = { name: ascii(16), pitches: list(pitch, 128) };
const wholeCents = { channels, cents: list(scaled(u7, 64), 12) };
const fineCents = { channels, cents: list(scaled(u14MsbFirst, 8192, 100 / 8192), 12) };

/** The MIDI Tuning Standard, with its bank forms and the four scale/octave messages. */
export const TUNING_LAYOUTS = {
  tuningDumpRequest: layout([NON_REAL_TIME, TUNING, 0x00], { program: u7 }),
  tuningDump: withChecksum(layout([NON_REAL_TIME, TUNING, 0x01], { program: u7, ...table })),
  noteTuning: layout([REAL_TIME, TUNING, 0x02], { program: u7, changes }),
  bankTuningDumpRequest: layout([NON_REAL_TIME, TUNING, 0x03], { bank: u7, program: u7 }),
  bankTuningDump: withChecksum(layout([NON_REAL_TIME, TUNING, 0x04], { bank: u7, program: u7, ...table })),
  bankNoteTuning: layout([REAL_TIME, TUNING, 0x07], { bank: u7, program: u7, changes }),
  bankNoteTuningSetup: layout([NON_REAL_TIME, TUNING, 0x07], { bank: u7, program: u7, changes }),
  scaleTuning: layout([REAL_TIME, TUNING, 0x08], wholeCents),
  scaleTuningSetup: layout([NON_REAL_TIME, TUNING, 0x08], wholeCents),
  fineScaleTuning: layout([REAL_TIME, TUNING, 0x09], fineCents),
  fineScaleTuningSetup: layout([NON_REAL_TIME, TUNING, 0x09], fineCents),
};
