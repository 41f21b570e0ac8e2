import { CENTRE_14_BIT, ChannelState, type Device, entersData, Rpn } from '#formats';
import type { PartControls } from '../engine/voice-engine.js';

/** The settings that all parts share. */
export interface MasterState {
  volume: number | undefined;
  balance: number;
  fineCents: number;
  coarseCents: number;
}

export function defaultMaster(): MasterState {
  return { volume: undefined, balance: CENTRE_14_BIT, fineCents: 0, coarseCents: 0 };
}

/** One number for a tuning program and its bank. */
export function tuningId(bank: number, program: number): number {
  return bank * 128 + program;
}

/** One part's channel, with the tunings and master settings that reach it. */
export class PartState extends ChannelState implements PartControls {
  /** The selected tuning: see `tuningId`. */
  tuning = 0;
  /** Cents for each pitch class, from C. */
  scale: readonly number[] | undefined;
  /** Whether its newest note was a drum. Drums take no tuning. */
  drums = false;

  constructor(
    readonly index: number,
    private readonly master: MasterState,
    device: Device,
  ) {
    super(device);
  }

  get bend(): number {
    if (this.drums) return this.wheelBend;
    const tuning = this.parameter(Rpn.FineTuning) / CENTRE_14_BIT - 1 + this.transposition;
    return this.wheelBend + tuning + (this.master.fineCents + this.master.coarseCents) / 100;
  }

  get masterVolume(): number | undefined {
    return this.master.volume;
  }

  override setController(controller: number, value: number): void {
    super.setController(controller, value);
    // As with instruments, a bank takes effect with the next program.
    if (this.selected !== Rpn.TuningProgram || !entersData(controller)) return;
    this.tuning = tuningId(this.parameter(Rpn.TuningBank) >> 7, this.parameter(Rpn.TuningProgram) >> 7);
  }
}
