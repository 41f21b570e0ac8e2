// The parameters of Roland's GS and Yamaha's XG that say what General MIDI's own messages can.
import type { Exclusive } from '../../midi/exclusive/exclusive.js';
import { gsChannelAt } from '../../midi/exclusive/manufacturer.js';
import { Controller, drumParameter, DrumSetting, parameterEntry, Rpn } from '../../song/controllers.js';
import { masterVolumeOf } from '../../song/levels.js';
import type { SongMessage } from '../../song/messages.js';
import type { Channel } from './channel.js';

type Parameter = Extract<Exclusive, { type: 'gsParameter' | 'xgParameter' }>;

/** Where a parameter's effects go. */
export interface Module {
  tick: number;
  channels: readonly Channel[];
  send(message: SongMessage): void;
}

/** A parameter of `size` bytes. */
interface Setter<Owner> {
  size: number;
  set(owner: Owner, data: readonly number[], tick: number): void;
}

type Setters<Owner> = Readonly<Partial<Record<number, Setter<Owner>>>>;

function byte<Owner>(set: (owner: Owner, value: number, tick: number) => void): Setter<Owner> {
  return { size: 1, set: (owner, [value], tick) => set(owner, value, tick) };
}

function fromNibbles(data: readonly number[]): number {
  return data.reduce((value, nibble) => (value << 4) | (nibble & 15), 0);
}

/** A pan of 0 is random, which comes to the centre on average. */
function panOf(value: number): number {
  return value || 64;
}

const controller = (number: number): Setter<Channel> =>
  byte((channel, value, tick) => channel.control(tick, number, value));

function parameter(number: number, bytesOf: (value: number) => [high: number, low?: number]): Setter<Channel> {
  return byte((channel, value, tick) => channel.setParameter(tick, parameterEntry(number, ...bytesOf(value))));
}

function scaleTuning(first: number): Setters<Channel> {
  const step = (index: number): Setter<Channel> => byte((channel, value) => channel.tune(index, value - 64));
  return Object.fromEntries(Array.from({ length: 12 }, (_, index) => [first + index, step(index)]));
}

const PAN = byte<Channel>((channel, value, tick) => channel.control(tick, Controller.Pan, panOf(value)));
const KEY_SHIFT = byte<Channel>((channel, value) => (channel.keyShift = value - 64));
const PROGRAM = byte<Channel>((channel, value) => channel.selectProgram(value));
const RHYTHM = byte<Channel>((channel, value) => channel.setRhythmPart(value > 0));
const MONO = byte<Channel>((channel, isPoly, tick) =>
  channel.control(tick, isPoly ? Controller.Poly : Controller.Mono, 0),
);
const BEND_RANGE = parameter(Rpn.BendRange, (value) => [Math.abs(value - 64)]);
/** 10 is the usual depth, and 127 is 600 cents. */
const MODULATION_DEPTH = parameter(Rpn.ModulationDepth, (value) => [(value * 6) >> 7, (value * 6) & 127]);
/** Tenths of a hertz on every key, for which stands the interval that they make at 440 Hz. */
const DETUNE: Setter<Channel> = {
  size: 2,
  set: (channel, data) => channel.tune('all', Math.round(1200 * Math.log2(1 + (fromNibbles(data) - 128) / 4400))),
};
const FINE_TUNING: Setter<Channel> = {
  size: 2,
  set: (channel, [high, low], tick) => channel.setParameter(tick, parameterEntry(Rpn.FineTuning, high, low)),
};

const MASTER_TUNE: Setter<Module> = {
  size: 4,
  set: (module, data) =>
    module.send({ type: 'masterTuning', range: 'fine', cents: ((fromNibbles(data) & 0x7ff) - 1024) / 10 }),
};
const MASTER_VOLUME = byte<Module>((module, value) =>
  module.send({ type: 'masterVolume', value: masterVolumeOf(value) }),
);
const MASTER_SHIFT = byte<Module>((module, value) =>
  module.send({ type: 'masterTuning', range: 'coarse', cents: (value - 64) * 100 }),
);
const MASTER_PAN = byte<Module>((module, value) => module.send({ type: 'masterBalance', value: panOf(value) << 7 }));

// prettier-ignore
const GS = {
  master: { 0x400000: MASTER_TUNE, 0x400004: MASTER_VOLUME, 0x400005: MASTER_SHIFT, 0x400006: MASTER_PAN } as Setters<Module>,
  part: {
    0x401000: controller(Controller.BankMsb), 0x401001: PROGRAM, 0x401013: MONO, 0x401015: RHYTHM, 0x401016: KEY_SHIFT,
    0x401017: DETUNE, 0x401019: controller(Controller.Volume), 0x40101c: PAN, 0x401021: controller(Controller.Chorus),
    0x401022: controller(Controller.Reverb), 0x40102a: FINE_TUNING, ...scaleTuning(0x401040),
    0x402004: MODULATION_DEPTH, 0x402010: BEND_RANGE,
  } as Setters<Channel>,
};

// prettier-ignore
const XG = {
  master: { 0x000000: MASTER_TUNE, 0x000004: MASTER_VOLUME, 0x000006: MASTER_SHIFT } as Setters<Module>,
  part: {
    0x080001: controller(Controller.BankMsb), 0x080002: controller(Controller.BankLsb), 0x080003: PROGRAM,
    0x080005: MONO, 0x080007: RHYTHM, 0x080008: KEY_SHIFT, 0x080009: DETUNE, 0x08000b: controller(Controller.Volume),
    0x08000e: PAN, 0x080012: controller(Controller.Chorus), 0x080013: controller(Controller.Reverb),
    0x080020: MODULATION_DEPTH, 0x080023: BEND_RANGE, ...scaleTuning(0x080041),
    0x080067: byte<Channel>((channel, isOn, tick) => channel.control(tick, Controller.Portamento, isOn && 127)),
    0x080068: controller(Controller.PortamentoTime),
  } as Setters<Channel>,
};

/** GS has `41 ms kk`, and XG `3m kk ss`, for setting s of key k in drum map m. */
const GS_DRUM_SETTINGS: Readonly<Partial<Record<number, number>>> = { 2: DrumSetting.Level, 4: DrumSetting.Pan };
const XG_DRUM_SETTINGS: Readonly<Partial<Record<number, number>>> = { 0: DrumSetting.Pitch, ...GS_DRUM_SETTINGS };

function drumSetterAt(isGs: boolean, address: number): Setter<Module> | undefined {
  const [high, middle, low] = [address >> 16, (address >> 8) & 0x7f, address & 0x7f];
  if (isGs ? high !== 0x41 : high >> 2 !== 0x30 >> 2) return undefined;
  const [setting, key] = isGs ? [GS_DRUM_SETTINGS[middle & 15], low] : [XG_DRUM_SETTINGS[low], middle];
  const isFirstMap = (isGs ? middle >> 4 : high & 3) === 0;
  if (setting === undefined) return undefined;
  return byte(({ channels }, value, tick) => {
    const changes = parameterEntry(drumParameter(setting, key), value);
    for (const channel of channels) if (channel.playsDrumMap(isFirstMap)) channel.setParameter(tick, changes);
  });
}

function setterAt(isGs: boolean, address: number): Setter<Module> | undefined {
  const { master, part } = isGs ? GS : XG;
  const ofPart = part[address & ~0x0f00];
  if (!ofPart) return master[address] ?? drumSetterAt(isGs, address);
  const number = isGs ? gsChannelAt(address) : (address >> 8) & 0x0f;
  const set: Setter<Module>['set'] = ({ channels }, data, tick) => {
    for (const channel of channels) if (channel.route.channel === number) ofPart.set(channel, data, tick);
  };
  return { size: ofPart.size, set };
}

/** Whether a message shifts the keys of a part, or of the whole module. */
export function shiftsKeys({ type, address, data }: Parameter): boolean {
  const { master, part } = type === 'gsParameter' ? GS : XG;
  return data.some(
    (value, at) =>
      value !== 64 && (part[(address + at) & ~0x0f00] === KEY_SHIFT || master[address + at] === MASTER_SHIFT),
  );
}

/** Acts on a message, which may set several parameters in a row. Gives the runs of it that mean nothing here. */
export function setParameters(message: Parameter, module: Module): Parameter[] {
  const { type, address, data } = message;
  const unknown: Parameter[] = [];
  for (let at = 0; at < data.length;) {
    const setter = setterAt(type === 'gsParameter', address + at);
    const run = unknown.at(-1);
    if (setter && at + setter.size <= data.length) {
      setter.set(
        module,
        data.slice(at, at + setter.size).map((value) => value & 0x7f),
        module.tick,
      );
      at += setter.size;
    } else if (run && run.address + run.data.length === address + at) run.data.push(data[at++]);
    else unknown.push({ ...message, address: address + at, data: [data[at++]] });
  }
  for (const channel of module.channels) {
    const cents = channel.takeNewScale();
    if (cents) module.send({ type: 'scaleTuning', parts: [channel.part], realTime: true, cents });
  }
  return unknown;
}
