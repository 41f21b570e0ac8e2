import { type Device, DLS_MODULATORS, MidiController, type Modulator, type SampledVoice } from '#formats';
import { decibelsOf, ENVELOPE_RANGE_DB, LFO_RATES, tremoloDepth, vibratoDepth, vibratoStep } from '#render';
import type { Envelope } from './levels.js';
import type { ChipVoice } from './voice-periods.js';

type Parameters = SampledVoice['parameters'];
export type Articulation = Pick<SampledVoice, 'parameters' | 'modulators'>;

export const FULL_PAN = 500;
/** Tenths of a percent that a send controller at its highest sends from a recorded voice. */
export const FULL_SEND = 200;

/** DLS allows times of 40 s at most. A note that never fades is ended by the chip's next ones, so it need not be so long. */
const LONGEST_SECONDS = 40;
const SHORTEST_RELEASE_SECONDS = 0.005;

const PLAIN = { curve: 'linear', bipolar: false, inverted: false } as const;

function timeCents(seconds: number): number {
  return Math.round(1200 * Math.log2(Math.min(seconds, LONGEST_SECONDS)));
}

function absoluteCents(hertz: number): number {
  return Math.round(6900 + 1200 * Math.log2(hertz / 440));
}

export function attenuationOf(gain: number): number {
  return -10 * decibelsOf(gain);
}

export function envelopeParameters(envelope: Envelope): Parameters {
  const { attackSeconds, holdSeconds, decayRate, sustainFall, releaseRate } = envelope;
  const isHeard = (seconds: number): boolean => seconds >= 0.002;
  const decays = decayRate > 0 && sustainFall > 0;
  return {
    ...(isHeard(attackSeconds) && { volEnvAttack: timeCents(attackSeconds) }),
    ...(decays && isHeard(holdSeconds) && { volEnvHold: timeCents(holdSeconds) }),
    ...(decays && {
      volEnvDecay: timeCents(ENVELOPE_RANGE_DB / decayRate),
      volEnvSustain: Math.round(10 * sustainFall),
    }),
    volEnvRelease: timeCents(Math.max(SHORTEST_RELEASE_SECONDS, ENVELOPE_RANGE_DB / Math.max(0, releaseRate))),
  };
}

/** `pan` is from -1 to 1, and replaces the part's. `send` is what a send controller at its highest sends. */
export function placement(pan: number | undefined, send: number): Articulation {
  const modulators = DLS_MODULATORS.flatMap((modulator): Modulator[] => {
    if (modulator.destination.endsWith('Send')) return send > 0 ? [{ ...modulator, amount: send }] : [];
    return pan !== undefined && modulator.source.input === MidiController.Pan ? [] : [modulator];
  });
  return { parameters: pan ? { pan: Math.round(pan * FULL_PAN) } : {}, modulators };
}

/**
 * The chip's vibrato goes in steps and a connection in a straight line, so the two are made to meet at the highest
 * modulation in the song. A depth of 0 is stated too, because some players add a vibrato of their own.
 */
function vibrato(voice: ChipVoice, device: Device, modulation: number): Articulation {
  if (modulation === 0) return { parameters: {}, modulators: [] };
  const carriers =
    voice.kind === 'fm' ? voice.operators.slice(0, voice.algorithm < 2 ? 2 : 4).slice(-1) : [voice.envelope];
  const cents = (vibratoDepth(carriers[0], vibratoStep(device, modulation)) * 1200) / Math.LN2;
  const amount = Math.min(1200, Math.round((cents * 128) / modulation));
  const [source, control] = [{ input: MidiController.Modulation, ...PLAIN }, { input: 'none', ...PLAIN } as const];
  return {
    parameters: { vibLfoFrequency: absoluteCents(LFO_RATES[voice.lfo]) },
    modulators: [{ source, control, destination: 'vibLfoToPitch', amount }],
  };
}

/** An FM voice's tremolo is in its recording. That of a wavetable voice is left to the LFO, to keep its loop short. */
function tremolo(voice: ChipVoice): Parameters {
  if (voice.kind === 'fm' || !voice.envelope.eam) return {};
  const half = attenuationOf(1 - tremoloDepth(voice.envelope));
  return { modLfoFrequency: absoluteCents(LFO_RATES[voice.lfo]), modLfoToVolume: -Math.round(half), attenuation: half };
}

/** All of a chip voice's behaviour that is neither in its recording nor in its envelope. */
export function chipArticulation(voice: ChipVoice, device: Device, modulation: number): Articulation {
  const pan = voice.panEnabled ? (voice.pan - 15) / (voice.pan < 15 ? 15 : 16) : undefined;
  const parts = [placement(pan, FULL_SEND), vibrato(voice, device, modulation)];
  return {
    parameters: { ...parts[0].parameters, ...parts[1].parameters, ...tremolo(voice) },
    modulators: parts.flatMap(({ modulators }) => modulators),
  };
}
