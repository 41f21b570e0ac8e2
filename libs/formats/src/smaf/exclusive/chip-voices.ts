import type { ChipEnvelope, FmOperator, FmVoice, WavetableVoice } from '../../song/index.js';
import { type BitFields, fieldsOf } from '../coding/bits.js';
import type { Ma1VoiceMessage, Ma2VoiceMessage } from './messages.js';
import {
  type ENVELOPE,
  FM_HEAD,
  FM_OPERATOR,
  type FmRegisters,
  operatorCount,
  type WavetableRegisters,
} from './registers.js';

export const CENTRE_PAN = 15;
/** The release rates that the older chips' SUS and EGT bits stand for. */
export const MA2_SUSTAINED_RELEASE = 4;
const MA1_SUSTAINED_RELEASE = 5;
const MA1_DECAYING_RELEASE = 8;
/** The MA-1's rates as the MA-3 plays them. */
const MA1_ATTACK_RATES = [0, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15];
const MA1_DECAY_RATES = [0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14];

function envelopeOf({
  ar,
  dr,
  sr,
  rr,
  sl,
  tl,
  xof,
  sus,
  eam,
  dam,
  evb,
  dvb,
}: BitFields<typeof ENVELOPE>): ChipEnvelope {
  return { ar, dr, sr, rr, sl, tl, xof: xof > 0, sus: sus > 0, eam: eam > 0, dam, evb: evb > 0, dvb };
}

export function fmVoiceOf(registers: FmRegisters, userWaveforms?: ReadonlyMap<number, Int16Array>): FmVoice {
  const { algorithm, bo, lfo, pan } = registers;
  const operators = registers.operators.slice(0, operatorCount(algorithm)).map((operator): FmOperator => {
    const { ksl, mult, dt, ws, fb } = operator;
    const userWaveform = userWaveforms?.get(ws);
    return {
      ...envelopeOf(operator),
      ksr: operator.ksr > 0,
      ksl,
      mult,
      dt,
      ws,
      fb,
      ...(userWaveform && { userWaveform }),
    };
  });
  return { kind: 'fm', algorithm, bo, lfo, pan, panEnabled: registers.panEnabled > 0, operators };
}

export function wavetableVoiceOf(
  registers: WavetableRegisters,
  source: WavetableVoice['source'],
  fixedPitch: boolean,
): WavetableVoice {
  const { rate, lfo, pan, loopStart, end } = registers;
  const [envelope, panEnabled] = [envelopeOf(registers), registers.panEnabled > 0];
  return { kind: 'wavetable', rate, fixedPitch, lfo, pan, panEnabled, envelope, loopStart, end, source };
}

function ma1Operator(operator: Ma1VoiceMessage['operators'][number]): BitFields<typeof FM_OPERATOR> {
  const { mult, vib, egt, sus, sl, tl, ws, fb } = operator;
  const fall = MA1_DECAY_RATES[operator.rr];
  const [plainRelease, sustainedRelease] = egt ? [fall, MA1_SUSTAINED_RELEASE] : [MA1_DECAYING_RELEASE, fall];
  const rates = {
    ar: MA1_ATTACK_RATES[operator.ar],
    dr: MA1_DECAY_RATES[operator.dr],
    sr: egt ? 0 : fall,
    rr: sus ? sustainedRelease : plainRelease,
  };
  return fieldsOf(FM_OPERATOR, { ...rates, mult, sl, tl, ws, fb, evb: vib, dvb: 2 });
}

function ma2Operator(operator: Ma2VoiceMessage['operators'][number], fb: number): BitFields<typeof FM_OPERATOR> {
  const { vib, egt, sus, am, rr, ...same } = operator;
  const rates = { sr: egt ? 0 : rr, rr: sus ? MA2_SUSTAINED_RELEASE : rr };
  return fieldsOf(FM_OPERATOR, { ...same, ...rates, fb, evb: vib, eam: am });
}

/** An MA-1 or MA-2 voice as the MA-3 plays it. Only the first operator has feedback. */
export function handyVoiceOf(message: Ma1VoiceMessage | Ma2VoiceMessage): FmVoice {
  const { bo } = message;
  const { lfo, algorithm } = message.type === 'ma2Voice' ? message : { lfo: 2, algorithm: 0 };
  const operators =
    message.type === 'ma2Voice'
      ? message.operators.map((operator) => ma2Operator(operator, message.fb))
      : message.operators.map(ma1Operator);
  for (const operator of operators.slice(1)) operator.fb = 0;
  const voice = fmVoiceOf({ kind: 'fm', ...fieldsOf(FM_HEAD, { pan: CENTRE_PAN, bo, lfo, algorithm }), operators });
  return message.type === 'ma2Voice' ? { ...voice, ma2Scaling: true } : voice;
}
