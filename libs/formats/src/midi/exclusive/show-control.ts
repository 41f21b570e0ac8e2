import { extendedCode } from './extended-code.js';
import { asText, list, mapped, mismatch, named, optional, remainder, scaled, u14, u7, variants } from './fields.js';
import { layout, REAL_TIME } from './layout.js';
import { standardTime } from './time-code.js';

// prettier-ignore
const COMMAND_FORMATS = {
  0x01: 'lighting', 0x02: 'movingLights', 0x03: 'colourChangers', 0x04: 'strobes', 0x05: 'lasers', 0x06: 'chasers',
  0x10: 'sound', 0x11: 'music', 0x12: 'cdPlayers', 0x13: 'epromPlayback', 0x14: 'audioTapeMachines', 0x15: 'intercoms',
  0x16: 'amplifiers', 0x17: 'audioEffects', 0x18: 'equalisers',
  0x20: 'machinery', 0x21: 'rigging', 0x22: 'flys', 0x23: 'lifts', 0x24: 'turntables', 0x25: 'trusses', 0x26: 'robots',
  0x27: 'animation', 0x28: 'floats', 0x29: 'breakaways', 0x2a: 'barges',
  0x30: 'video', 0x31: 'videoTapeMachines', 0x32: 'videoCassetteMachines', 0x33: 'videoDiscPlayers',
  0x34: 'videoSwitchers', 0x35: 'videoEffects', 0x36: 'videoCharacterGenerators', 0x37: 'videoStillStores',
  0x38: 'videoMonitors',
  0x40: 'projection', 0x41: 'filmProjectors', 0x42: 'slideProjectors', 0x43: 'videoProjectors', 0x44: 'dissolvers',
  0x45: 'shutterControls',
  0x50: 'processControl', 0x51: 'hydraulicOil', 0x52: 'water', 0x53: 'carbonDioxide', 0x54: 'compressedAir',
  0x55: 'naturalGas', 0x56: 'fog', 0x57: 'smoke', 0x58: 'crackedHaze',
  0x60: 'pyro', 0x61: 'fireworks', 0x62: 'explosions', 0x63: 'flame', 0x64: 'smokePots',
  0x7f: 'allTypes',
} as const;

const digits = asText(remainder);

/** MSC 3.1: up to three numbers in ASCII, with zero bytes between. A sender may add spare ones at the end. */
const cue = optional(
  mapped(
    digits,
    (text): { number: string; list?: string; path?: string } => {
      const [number, cueList, path, ...beyond] = text.split('\0');
      if (beyond.some(Boolean)) throw mismatch('more than a cue number, list and path');
      return { number, ...(cueList ? { list: cueList } : {}), ...(path ? { path } : {}) };
    },
    ({ number, list: cueList, path }) =>
      [number, ...(cueList || path ? [cueList ?? ''] : []), ...(path ? [path] : [])].join('\0'),
  ),
);

const ofCue = { cue };
const ofList = { list: optional(digits) };
const twoPhase = { checksum: u14, sequence: u14 };
const withCueData = { ...twoPhase, cueData: list(u7, 4), cue };
const withStatus = { checksum: u14, status: scaled(u14, 0, 4), sequence: u14 };

const COMMANDS = {
  go: [0x01, ofCue],
  stop: [0x02, ofCue],
  resume: [0x03, ofCue],
  timedGo: [0x04, { time: standardTime, cue }],
  load: [0x05, ofCue],
  set: [0x06, { control: u14, value: u14, time: optional(standardTime) }],
  fire: [0x07, { macro: u7 }],
  allOff: [0x08, {}],
  restore: [0x09, {}],
  reset: [0x0a, {}],
  goOff: [0x0b, ofCue],
  goJamClock: [0x10, ofCue],
  standbyNext: [0x11, ofList],
  standbyPrevious: [0x12, ofList],
  sequenceNext: [0x13, ofList],
  sequencePrevious: [0x14, ofList],
  startClock: [0x15, ofList],
  stopClock: [0x16, ofList],
  zeroClock: [0x17, ofList],
  setClock: [0x18, { time: standardTime, ...ofList }],
  mtcChaseOn: [0x19, ofList],
  mtcChaseOff: [0x1a, ofList],
  openCueList: [0x1b, ofList],
  closeCueList: [0x1c, ofList],
  openCuePath: [0x1d, { path: digits }],
  closeCuePath: [0x1e, { path: digits }],
  standby: [0x20, withCueData],
  standingBy: [0x21, { ...twoPhase, time: standardTime, cue }],
  goTwoPhase: [0x22, withCueData],
  complete: [0x23, { ...twoPhase, cue }],
  cancel: [0x24, { ...twoPhase, cue }],
  cancelled: [0x25, withStatus],
  abort: [0x26, withStatus],
} as const;

/** MIDI Show Control 1.1. */
export const SHOW_CONTROL_LAYOUTS = {
  showControl: layout([REAL_TIME, 0x02], {
    commandFormat: named(COMMAND_FORMATS, extendedCode),
    action: variants('command', COMMANDS, { code: extendedCode }),
  }),
};
