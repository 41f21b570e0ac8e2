import { EventKind, type SongEvent } from '#formats';
import { controllerGain } from '../analysis/played-notes.js';

const [DATA_MSB, DATA_LSB, NRPN_LSB, NRPN_MSB, RPN_LSB, RPN_MSB] = [6, 38, 98, 99, 100, 101];
const [VOLUME, EXPRESSION, FIRST_MODE_MESSAGE, RESET_CONTROLLERS] = [7, 11, 120, 121];
const NO_RPN = 0x3fff;
const CENTRE = 8192;

/** Controllers that start at other than 0. */
const CONTROLLER_DEFAULTS: Readonly<Record<number, number>> = {
  7: 100,
  8: 64,
  10: 64,
  11: 127,
  91: 40,
  ...Object.fromEntries([71, 72, 73, 74, 75, 76, 77, 78].map((controller) => [controller, 64])),
};
/** Bend range, fine and coarse tuning, as 14 bits. */
const RPN_DEFAULTS: Readonly<Record<number, number>> = { 0: 2 << 7, 1: CENTRE, 2: CENTRE };
/** RP-015: what Reset All Controllers resets. */
const RESET_BY_121 = [1, 11, 64, 65, 66, 67];

/** What a channel has been told so far, so that another can be brought to the same state. */
export class ChannelState {
  private readonly controllers = new Map<number, number>();
  private readonly rpns = new Map<number, number>();
  private selectedRpn = NO_RPN;
  private bend = CENTRE;
  private pressure = 0;

  get gain(): number {
    return controllerGain(this.controllers.get(VOLUME), this.controllers.get(EXPRESSION));
  }

  apply({ kind, data1, data2 }: SongEvent): void {
    if (kind === EventKind.PitchBend) this.bend = data1;
    else if (kind === EventKind.ChannelPressure) this.pressure = data1;
    else if (kind === EventKind.Control) this.control(data1, data2);
  }

  /** The events that take this channel to the state of `wanted`. */
  changesTo(wanted: ChannelState, tick: number, part: number): SongEvent[] {
    const changes: SongEvent[] = [];
    const send = (kind: EventKind, data1: number, data2: number = 0): void =>
      void changes.push({ tick, kind, part, data1, data2, duration: 0 });
    const select = (rpn: number): void => {
      send(EventKind.Control, RPN_MSB, rpn >> 7);
      send(EventKind.Control, RPN_LSB, rpn & 127);
    };
    for (const [controller, value] of differences(this.controllers, wanted.controllers, CONTROLLER_DEFAULTS)) {
      send(EventKind.Control, controller, value);
    }
    const rpns = differences(this.rpns, wanted.rpns, RPN_DEFAULTS);
    for (const [rpn, value] of rpns) {
      select(rpn);
      send(EventKind.Control, DATA_MSB, value >> 7);
      if ((value & 127) !== 0) send(EventKind.Control, DATA_LSB, value & 127);
    }
    if (wanted.selectedRpn !== (rpns.at(-1)?.[0] ?? this.selectedRpn)) select(wanted.selectedRpn);
    if (wanted.bend !== this.bend) send(EventKind.PitchBend, wanted.bend);
    if (wanted.pressure !== this.pressure) send(EventKind.ChannelPressure, wanted.pressure);
    return changes;
  }

  private control(controller: number, value: number): void {
    if (controller === RPN_MSB) this.selectedRpn = (value << 7) | (this.selectedRpn & 127);
    else if (controller === RPN_LSB) this.selectedRpn = (this.selectedRpn & ~127) | value;
    else if (controller === NRPN_MSB || controller === NRPN_LSB) this.selectedRpn = NO_RPN;
    else if (controller === DATA_MSB || controller === DATA_LSB) this.enterData(controller, value);
    else if (controller < FIRST_MODE_MESSAGE) this.controllers.set(controller, value);
    else if (controller === RESET_CONTROLLERS) {
      for (const reset of RESET_BY_121) this.controllers.delete(reset);
      [this.selectedRpn, this.bend, this.pressure] = [NO_RPN, CENTRE, 0];
    }
  }

  private enterData(controller: number, value: number): void {
    if (this.selectedRpn === NO_RPN) return;
    const current = this.rpns.get(this.selectedRpn) ?? RPN_DEFAULTS[this.selectedRpn] ?? 0;
    this.rpns.set(this.selectedRpn, controller === DATA_MSB ? value << 7 : (current & ~127) | value);
  }
}

function differences(
  have: ReadonlyMap<number, number>,
  want: ReadonlyMap<number, number>,
  defaults: Readonly<Record<number, number>>,
): [number, number][] {
  return [...new Set([...have.keys(), ...want.keys()])]
    .map((key): [number, number] => [key, want.get(key) ?? defaults[key] ?? 0])
    .filter(([key, value]) => value !== (have.get(key) ?? defaults[key] ?? 0));
}
