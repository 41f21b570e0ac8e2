import { amplitudeOf, type ChipOscillator, decibelsOf, ENVELOPE_RANGE_DB, fallFactor } from '#render';

/** The start of a slow attack and the end of a release are too faint to be divided by the envelope. */
const LEAST_ENVELOPE = 1e-3;

/** Seconds from note-on until an oscillator's decay gives way to its sustain rate. */
export function decayEnd({ attackSeconds, decaySeconds, sustainLevel }: ChipOscillator): number {
  const fall = -decibelsOf(sustainLevel);
  return attackSeconds + (fall > 0 ? (decaySeconds * fall) / ENVELOPE_RANGE_DB : 0);
}

/** How the level of one note moves. */
export interface Levels {
  readonly attackSeconds: number;
  /** Whether it ignores key-off. */
  readonly playsOut: boolean;
  /** Decibels below the peak. */
  fallAt(seconds: number): number;
}

/** The levels of a chip voice's oscillators through one note, worked out without playing it. */
export class NoteLevels implements Levels {
  readonly carriers: readonly ChipOscillator[];
  readonly peak: number;

  /** `gate` is the seconds until key-off. */
  constructor(
    readonly oscillators: readonly ChipOscillator[],
    readonly gate: number = Infinity,
  ) {
    this.carriers = oscillators.filter(({ carrier, attackSeconds }) => carrier && attackSeconds < Infinity);
    this.peak = Math.max(
      0,
      ...this.carriers.map(({ attackSeconds }) => this.loudnessAt(Math.min(gate, attackSeconds))),
    );
  }

  get attackSeconds(): number {
    return Math.min(...this.carriers.map((carrier) => carrier.attackSeconds));
  }

  get playsOut(): boolean {
    return this.carriers.every(({ ignoresKeyOff }) => ignoresKeyOff);
  }

  levelAt(oscillator: ChipOscillator, seconds: number): number {
    const { level, attackSeconds, decaySeconds, sustainSeconds, releaseSeconds, sustainLevel } = oscillator;
    if (seconds > this.gate && !oscillator.ignoresKeyOff) {
      return this.levelAt(oscillator, this.gate) * fallFactor(releaseSeconds, seconds - this.gate);
    }
    if (seconds < attackSeconds) return (level * seconds) / attackSeconds;
    const sustained = seconds - decayEnd(oscillator);
    if (sustained < 0) return level * fallFactor(decaySeconds, seconds - attackSeconds);
    return level * sustainLevel * fallFactor(sustainSeconds, sustained);
  }

  /** The amplitude of the whole voice: its carriers, added as powers. */
  loudnessAt(seconds: number): number {
    let power = 0;
    for (const carrier of this.carriers) power += this.levelAt(carrier, seconds) ** 2;
    return Math.sqrt(power);
  }

  fallAt(seconds: number): number {
    return -decibelsOf(this.loudnessAt(seconds) / this.peak);
  }
}

/** An amplitude envelope in the terms of DLS. */
export interface Envelope {
  attackSeconds: number;
  holdSeconds: number;
  /** Decibels a second. */
  decayRate: number;
  /** Decibels below the peak at which the decay stops. */
  sustainFall: number;
  releaseRate: number;
}

/** An envelope that stays at full level until key-off. */
export function flatEnvelope(releaseRate: number): Envelope {
  return { attackSeconds: 0, holdSeconds: 0, decayRate: 0, sustainFall: 0, releaseRate };
}

/** Its amplitude in a note that is released after `gate` seconds. */
export function envelopeAt(envelope: Envelope, seconds: number, gate: number): number {
  const { attackSeconds, holdSeconds, decayRate, sustainFall, releaseRate } = envelope;
  if (seconds > gate) return envelopeAt(envelope, gate, gate) * amplitudeOf(-releaseRate * (seconds - gate));
  if (seconds < attackSeconds) return seconds / attackSeconds;
  return amplitudeOf(-Math.min(sustainFall, decayRate * Math.max(0, seconds - attackSeconds - holdSeconds)));
}

/** Divides a note by the envelope that the synthesizer will multiply it by. */
export function flatten(
  signal: Float32Array,
  rate: number,
  envelope: Envelope,
  gate: number,
  least: number = LEAST_ENVELOPE,
): void {
  const step = 16;
  for (let start = 0; start < signal.length; start += step) {
    const level = Math.max(least, envelopeAt(envelope, (start + step / 2) / rate, gate));
    for (let at = start; at < Math.min(signal.length, start + step); at++) signal[at] /= level;
  }
}
