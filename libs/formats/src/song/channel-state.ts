import {
  CENTRE_14_BIT,
  type ControlChange,
  Controller,
  drumParameter,
  entersData,
  NRPN,
  parameterSelection,
  Rpn,
  selectsParameter,
  setsDrumLevel,
} from './controllers.js';
import { EventKind, type SongEvent } from './events.js';
import { controllerGain } from './levels.js';
import type { Device } from './song.js';

const MAX_14_BIT = 16383;
/** The General MIDI guidelines' default. Yamaha's chips start dry. */
const GM_REVERB_SEND = 40;

/** 50 cents. */
const USUAL_MODULATION_DEPTH = 64;

/** A drum's level starts at its highest, and every other parameter in the centre. */
const PARAMETER_DEFAULTS: Readonly<Partial<Record<number, number>>> = {
  [Rpn.BendRange]: 2 << 7,
  [Rpn.TuningProgram]: 0,
  [Rpn.TuningBank]: 0,
  [Rpn.ModulationDepth]: USUAL_MODULATION_DEPTH,
};

/** Pan, balance and the sound controllers are centred, and no parameter is selected. */
const POWER_ON_VALUES = new Uint8Array(128).fill(64, 70, 80).fill(127, Controller.NrpnLsb, Controller.RpnMsb + 1);
POWER_ON_VALUES[Controller.Volume] = 100;
POWER_ON_VALUES[Controller.Expression] = 127;
POWER_ON_VALUES[Controller.Pan] = POWER_ON_VALUES[Controller.Balance] = 64;

/** What Reset All Controllers resets (GM Lite 3.2.5.2, RP-015). Volume, pan, sends and parameters stay. */
// prettier-ignore
const RESETTABLE = [
  Controller.Modulation, Controller.Expression, Controller.Sustain, Controller.Portamento, Controller.Sostenuto,
  Controller.Soft, Controller.NrpnLsb, Controller.NrpnMsb, Controller.RpnLsb, Controller.RpnMsb,
];

/** RP-018: the bend range steps by a cent, fine tuning by its low byte, and the others by their high byte. */
function stepped(parameter: number, value: number, direction: number): number {
  if (parameter === Rpn.BendRange) {
    const cents = Math.max(0, (value >> 7) * 100 + (value & 127) + direction);
    return Math.min(MAX_14_BIT, (Math.floor(cents / 100) << 7) | (cents % 100));
  }
  return Math.max(0, Math.min(MAX_14_BIT, value + direction * (parameter === Rpn.FineTuning ? 1 : 128)));
}

/** What a MIDI channel has been told so far: its controllers, parameters, wheel and pressure. */
export class ChannelState {
  readonly controllers = POWER_ON_VALUES.slice();
  readonly keyPressures = new Uint8Array(128);
  channelPressure = 0;
  pitchWheel = CENTRE_14_BIT;
  mono = false;
  /** The parameter that data entry goes to: an `Rpn`, or a number from `NRPN` on. */
  selected: number = Rpn.Null;
  private readonly parameters = new Map<number, number>();

  constructor(device: Device = 'gm') {
    if (device === 'gm') this.controllers[Controller.Reverb] = GM_REVERB_SEND;
  }

  /** In semitones. */
  get pitchWheelRange(): number {
    const range = this.parameter(Rpn.BendRange);
    return (range >> 7) + (range & 127) / 100;
  }

  /** The semitones by which the wheel moves the pitch. */
  get wheelBend(): number {
    return (this.pitchWheel / CENTRE_14_BIT - 1) * this.pitchWheelRange;
  }

  /** Coarse tuning, in whole semitones. */
  get transposition(): number {
    return (this.parameter(Rpn.CoarseTuning) >> 7) - 64;
  }

  /** Volume times expression, as an amplitude. */
  get gain(): number {
    const { controllers } = this;
    return controllerGain(controllers[Controller.Volume]) * controllerGain(controllers[Controller.Expression]);
  }

  /** A parameter's 14 bits. */
  parameter(number: number): number {
    return (
      this.parameters.get(number) ?? PARAMETER_DEFAULTS[number] ?? (setsDrumLevel(number) ? 127 << 7 : CENTRE_14_BIT)
    );
  }

  /** How many times as deep as usual the modulation wheel's vibrato is. */
  get modulationScale(): number {
    return this.parameter(Rpn.ModulationDepth) / USUAL_MODULATION_DEPTH;
  }

  /** A `DrumSetting` of one key, 0 to 127, where the song has set it. */
  drumSetting(setting: number, key: number): number | undefined {
    const value = this.parameters.get(drumParameter(setting, key));
    return value === undefined ? undefined : value >> 7;
  }

  isDown(pedal: number): boolean {
    return this.controllers[pedal] >= 64;
  }

  apply({ kind, data1, data2 }: Pick<SongEvent, 'kind' | 'data1' | 'data2'>): void {
    if (kind === EventKind.Control) this.setController(data1, data2);
    else if (kind === EventKind.PitchBend) this.pitchWheel = data1;
    else if (kind === EventKind.ChannelPressure) this.channelPressure = data1;
    else if (kind === EventKind.KeyPressure) this.keyPressures[data1] = data2;
  }

  setController(controller: number, value: number): void {
    this.controllers[controller] = value;
    if (selectsParameter(controller)) this.select(controller >= Controller.RpnLsb);
    else if (entersData(controller)) this.enterData(controller, value);
    else if (controller === Controller.ResetControllers) this.resetControllers();
    else if (controller >= Controller.Mono) this.mono = controller === Controller.Mono;
  }

  /** The events that take this channel to the state of `wanted`. */
  changesTo(wanted: ChannelState, tick: number, part: number): SongEvent[] {
    const event = (kind: EventKind, data1: number, data2 = 0): SongEvent => ({
      tick,
      kind,
      part,
      data1,
      data2,
      duration: 0,
    });
    const changes = this.controlsTo(wanted).map((change) => event(EventKind.Control, ...change));
    if (wanted.pitchWheel !== this.pitchWheel) changes.push(event(EventKind.PitchBend, wanted.pitchWheel));
    if (wanted.channelPressure !== this.channelPressure)
      changes.push(event(EventKind.ChannelPressure, wanted.channelPressure));
    return changes;
  }

  private controlsTo(wanted: ChannelState): ControlChange[] {
    const changes: ControlChange[] = [];
    for (let controller = 0; controller < Controller.AllSoundOff; controller++) {
      const value = wanted.controllers[controller];
      if (value === this.controllers[controller] || selectsParameter(controller) || entersData(controller)) continue;
      changes.push([controller, value]);
    }
    if (wanted.mono !== this.mono) changes.push(wanted.mono ? [Controller.Mono, 1] : [Controller.Poly, 0]);
    let { selected } = this;
    for (const number of new Set([...this.parameters.keys(), ...wanted.parameters.keys()])) {
      const value = wanted.parameter(number);
      if (value === this.parameter(number)) continue;
      changes.push(...parameterSelection((selected = number)), [Controller.DataMsb, value >> 7]);
      if ((value & 127) !== 0) changes.push([Controller.DataLsb, value & 127]);
    }
    return selected === wanted.selected ? changes : [...changes, ...parameterSelection(wanted.selected)];
  }

  private select(isRegistered: boolean): void {
    const lsb = isRegistered ? Controller.RpnLsb : Controller.NrpnLsb;
    const number = (this.controllers[lsb + 1] << 7) | this.controllers[lsb];
    this.selected = isRegistered || number === Rpn.Null ? number : NRPN + number;
  }

  private enterData(controller: number, value: number): void {
    const { selected, parameters } = this;
    if (selected === Rpn.Null) return;
    const old = this.parameter(selected);
    if (controller === Controller.DataMsb) parameters.set(selected, value << 7);
    else if (controller === Controller.DataLsb) parameters.set(selected, (old & ~127) | value);
    else parameters.set(selected, stepped(selected, old, controller === Controller.DataIncrement ? 1 : -1));
  }

  private resetControllers(): void {
    for (const controller of RESETTABLE) this.controllers[controller] = POWER_ON_VALUES[controller];
    this.keyPressures.fill(0);
    [this.selected, this.pitchWheel, this.channelPressure] = [Rpn.Null, CENTRE_14_BIT, 0];
  }
}
