/** The MIDI controllers that something here acts on. */
// prettier-ignore
export const Controller = {
  BankMsb: 0, Modulation: 1, PortamentoTime: 5, DataMsb: 6, Volume: 7, Balance: 8, Pan: 10, Expression: 11,
  BankLsb: 32, DataLsb: 38, Sustain: 64, Portamento: 65, Sostenuto: 66, Soft: 67, PortamentoControl: 84, Reverb: 91,
  Chorus: 93, DataIncrement: 96, DataDecrement: 97, NrpnLsb: 98, NrpnMsb: 99, RpnLsb: 100, RpnMsb: 101,
  LoopStart: 111, AllSoundOff: 120, ResetControllers: 121, AllNotesOff: 123, Mono: 126, Poly: 127,
} as const;

/** The registered parameters. `Null` selects none. */
// prettier-ignore
export const Rpn = {
  BendRange: 0, FineTuning: 1, CoarseTuning: 2, TuningProgram: 3, TuningBank: 4, ModulationDepth: 5, Null: 0x3fff,
} as const;

/** Added to the number of a non-registered parameter, so that one number can name either kind. */
export const NRPN = 0x4000;

/** The NRPNs with which GS and XG set one key of a drum kit. */
export const DrumSetting = { Pitch: 0x18, Level: 0x1a, Pan: 0x1c } as const;

export function drumParameter(setting: number, key: number): number {
  return NRPN + (setting << 7) + key;
}

export function setsDrumLevel(parameter: number): boolean {
  return parameter >> 7 === drumParameter(DrumSetting.Level, 0) >> 7;
}

/** The controllers that set a parameter's two bytes, and then deselect it. */
export function parameterEntry(parameter: number, high: number, low: number = 0): ControlChange[] {
  const data: ControlChange[] = [
    [Controller.DataMsb, high],
    [Controller.DataLsb, low],
  ];
  return [...parameterSelection(parameter), ...data, ...parameterSelection(Rpn.Null)];
}

/** The middle of a 14-bit value: a pitch wheel at rest, or no tuning. */
export const CENTRE_14_BIT = 8192;

/** Channel 10, counted from 0. */
export const DRUM_CHANNEL = 9;

export type ControlChange = readonly [controller: number, value: number];

/** The nearest that one channel can come to a reset: Reset All Controllers leaves volume and pan alone. */
export const CHANNEL_RESET: readonly ControlChange[] = [
  [Controller.ResetControllers, 0],
  [Controller.Volume, 100],
  [Controller.Pan, 64],
];

export function selectsParameter(controller: number): boolean {
  return controller >= Controller.NrpnLsb && controller <= Controller.RpnMsb;
}

export function entersData(controller: number): boolean {
  const { DataMsb, DataLsb, DataIncrement, DataDecrement } = Controller;
  return (
    controller === DataMsb || controller === DataLsb || controller === DataIncrement || controller === DataDecrement
  );
}

export function parameterSelection(parameter: number): ControlChange[] {
  const isRegistered = parameter < NRPN;
  return [
    [isRegistered ? Controller.RpnMsb : Controller.NrpnMsb, (parameter >> 7) & 127],
    [isRegistered ? Controller.RpnLsb : Controller.NrpnLsb, parameter & 127],
  ];
}
