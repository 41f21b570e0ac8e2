import { controllerGain } from '#formats';
import type { PartControls } from '../engine/voice-engine.js';

/** The MIDI controllers that the sequencer itself acts on. */
export const Controller = {
  Modulation: 1,
  DataEntry: 6,
  Volume: 7,
  Pan: 10,
  Expression: 11,
  DataEntryFine: 38,
  Sustain: 64,
  Portamento: 65,
  Sostenuto: 66,
  Soft: 67,
  Reverb: 91,
  DataIncrement: 96,
  DataDecrement: 97,
  NrpnFine: 98,
  Nrpn: 99,
  RpnFine: 100,
  Rpn: 101,
  AllSoundOff: 120,
  ResetControllers: 121,
  AllNotesOff: 123,
  OmniOff: 124,
  OmniOn: 125,
  Mono: 126,
  Poly: 127,
} as const;

const Rpn = { BendRange: 0, FineTuning: 1, CoarseTuning: 2, TuningProgram: 3, TuningBank: 4 } as const;
const CENTRE = 8192;
const MAX_14_BIT = 16383;
/** The 14-bit values of the registered parameters, by number. */
const RPN_DEFAULTS = [2 << 7, CENTRE, CENTRE, 0, 0];

/** What Reset All Controllers sets (GM Lite 3.2.5.2, RP-015). Volume, pan, sends and parameters stay. */
const RESET_VALUES = [
  [Controller.Modulation, 0],
  [Controller.Expression, 127],
  [Controller.Sustain, 0],
  [Controller.Portamento, 0],
  [Controller.Sostenuto, 0],
  [Controller.Soft, 0],
  [Controller.RpnFine, 127],
  [Controller.Rpn, 127],
] as const;

const POWER_ON_VALUES = new Uint8Array(128);
POWER_ON_VALUES[Controller.Volume] = 100;
POWER_ON_VALUES[Controller.Pan] = 64;
// Balance and the sound controllers are centred.
POWER_ON_VALUES.fill(64, 8, 9).fill(64, 70, 80);

/** The settings that all parts share. */
export interface MasterState {
  volume: number | undefined;
  balance: number;
  fineCents: number;
  coarseCents: number;
}

export function defaultMaster(): MasterState {
  return { volume: undefined, balance: CENTRE, fineCents: 0, coarseCents: 0 };
}

/** One number for a tuning program and its bank. */
export function tuningId(bank: number, program: number): number {
  return bank * 128 + program;
}

/** One part's controllers and registered parameters. */
export class PartState implements PartControls {
  readonly controllers = POWER_ON_VALUES.slice();
  readonly keyPressures = new Uint8Array(128);
  channelPressure = 0;
  pitchWheel = CENTRE;
  mono = false;
  /** The selected tuning: see `tuningId`. */
  tuning = 0;
  /** Cents for each pitch class, from C. */
  scale: readonly number[] | undefined;
  /** Whether its newest note was a drum. Drums take no tuning. */
  drums = false;
  private readonly parameters = RPN_DEFAULTS.slice();
  private nonRegistered = false;

  constructor(
    readonly index: number,
    private readonly master: MasterState,
    reverbSend: number,
  ) {
    this.controllers[Controller.Reverb] = reverbSend;
    this.resetControllers();
  }

  get pitchWheelRange(): number {
    const range = this.parameters[Rpn.BendRange];
    return (range >> 7) + (range & 127) / 100;
  }

  get bend(): number {
    const { parameters, master } = this;
    const wheel = ((this.pitchWheel - CENTRE) / CENTRE) * this.pitchWheelRange;
    if (this.drums) return wheel;
    const tuning = (parameters[Rpn.FineTuning] - CENTRE) / CENTRE + (parameters[Rpn.CoarseTuning] >> 7) - 64;
    return wheel + tuning + (master.fineCents + master.coarseCents) / 100;
  }

  get gain(): number {
    return (
      controllerGain(this.controllers[Controller.Volume]) * controllerGain(this.controllers[Controller.Expression])
    );
  }

  get masterVolume(): number | undefined {
    return this.master.volume;
  }

  isDown(pedal: number): boolean {
    return this.controllers[pedal] >= 64;
  }

  setController(controller: number, value: number): void {
    this.controllers[controller] = value;
    switch (controller) {
      case Controller.Nrpn:
      case Controller.NrpnFine:
      case Controller.Rpn:
      case Controller.RpnFine:
        this.nonRegistered = controller <= Controller.Nrpn;
        break;
      case Controller.DataEntry:
      case Controller.DataEntryFine:
      case Controller.DataIncrement:
      case Controller.DataDecrement:
        this.enterData(controller, value);
        break;
      case Controller.ResetControllers:
        this.resetControllers();
        break;
      case Controller.Mono:
      case Controller.Poly:
        this.mono = controller === Controller.Mono;
    }
  }

  private resetControllers(): void {
    for (const [controller, value] of RESET_VALUES) this.controllers[controller] = value;
    this.keyPressures.fill(0);
    this.channelPressure = 0;
    this.pitchWheel = CENTRE;
  }

  private enterData(controller: number, value: number): void {
    const rpn = (this.controllers[Controller.Rpn] << 7) | this.controllers[Controller.RpnFine];
    if (this.nonRegistered || rpn >= this.parameters.length) return;
    const old = this.parameters[rpn];
    if (controller === Controller.DataEntry) this.parameters[rpn] = value << 7;
    else if (controller === Controller.DataEntryFine) this.parameters[rpn] = (old & ~127) | value;
    else this.parameters[rpn] = stepped(rpn, old, controller === Controller.DataIncrement ? 1 : -1);
    // As with instruments, a bank takes effect with the next program.
    if (rpn === Rpn.TuningProgram)
      this.tuning = tuningId(this.parameters[Rpn.TuningBank] >> 7, this.parameters[rpn] >> 7);
  }
}

/** RP-018: the bend range steps by a cent, fine tuning by its low byte, and the others by their high byte. */
function stepped(rpn: number, value: number, direction: number): number {
  if (rpn === Rpn.BendRange) {
    const cents = Math.max(0, (value >> 7) * 100 + (value & 127) + direction);
    return Math.min(MAX_14_BIT, (Math.floor(cents / 100) << 7) | (cents % 100));
  }
  return Math.max(0, Math.min(MAX_14_BIT, value + direction * (rpn === Rpn.FineTuning ? 1 : 128)));
}
