import type { ChipOscillator } from '#render';
import { amplitudeOf, decayEnd, decibelsOf, type Envelope, ENVELOPE_RANGE_DB, levelAt, loudnessAt } from './levels.js';

/** Below this, against its own peak, a note is over. */
const SILENCE_DB = -60;
/** How far into the release the timbre is still followed. */
const HEARD_RELEASE_DB = 30;
const LONGEST_NOTE_SECONDS = 30;
const EARLIEST_LOOP_SECONDS = 0.02;
const MOMENTS = 48;

/** A shorter attack is left in the recording: synthesizers move their envelopes only every few milliseconds. */
const SLOW_ATTACK_SECONDS = 0.15;

/** A modulator at full level moves the phase by four cycles. */
const FULL_INDEX = 8 * Math.PI;

/** The changes that a loop may miss, at full loudness: in modulation index, in a carrier's share, and in beats. */
const TOLERANCE = { index: 0.1, relativeIndex: 0.04, share: 0.04, cycles: 0.02 };

/** Which part of a note is recorded, and the envelope that carries it on from there. */
export interface RecordingPlan {
  /** Where the loop starts, or for a sound that is over by then, where the recording ends. */
  seconds: number;
  loops: boolean;
  envelope: Envelope;
}

export interface PlanLimits {
  /** Seconds from note-on to release, of every note that will be played. */
  gates: readonly number[];
  attackSeconds: number;
  /** Where the voice's own wave ends or starts to loop. */
  wave?: { seconds: number; loops: boolean };
  /** The fastest beat between detuned operators, in Hz. */
  beat: number;
}

/** Times from the earliest loop to `end`, closer together at first, where sounds change most. */
function momentsUntil(end: number): number[] {
  const ratio = Math.max(1, end / EARLIEST_LOOP_SECONDS);
  return Array.from({ length: MOMENTS + 1 }, (_, index) => EARLIEST_LOOP_SECONDS * ratio ** (index / MOMENTS));
}

/** Decibels a second after key-off. The slowest carrier that can be heard is what is left of the tail. */
function releaseRateOf(oscillators: readonly ChipOscillator[], gate: number): number {
  const carriers = oscillators.filter(({ carrier }) => carrier);
  const rateOf = (carrier: ChipOscillator): number => {
    const heldFall = gate < decayEnd(carrier) ? carrier.decaySeconds : carrier.sustainSeconds;
    return ENVELOPE_RANGE_DB / (carrier.ignoresKeyOff ? heldFall : carrier.releaseSeconds);
  };
  const loudness = loudnessAt(oscillators, gate);
  const times = carriers.map((carrier) => {
    const left = HEARD_RELEASE_DB + decibelsOf(levelAt(carrier, gate)) - decibelsOf(loudness);
    return left > 0 ? left / rateOf(carrier) : 0;
  });
  return HEARD_RELEASE_DB / Math.max(0.001, ...times);
}

/** How far the timbre at `later` is from that at `earlier`, where 1 is as much as may be missed. */
function timbreChange(oscillators: readonly ChipOscillator[], earlier: number, later: number): number {
  const [wholeBefore, wholeAfter] = [loudnessAt(oscillators, earlier), loudnessAt(oscillators, later)];
  const changes = oscillators.map((oscillator) => {
    const [before, after] = [levelAt(oscillator, earlier), levelAt(oscillator, later)];
    if (oscillator.carrier) return Math.abs(before / wholeBefore - after / wholeAfter) / TOLERANCE.share || 0;
    const allowed = TOLERANCE.index + TOLERANCE.relativeIndex * FULL_INDEX * before;
    return (FULL_INDEX * Math.abs(before - after)) / allowed;
  });
  return Math.max(...changes);
}

/** The envelope that follows the voice from `start`, where the loop takes over, to `end`. */
function envelopeFrom(
  oscillators: readonly ChipOscillator[],
  start: number,
  end: number,
  peak: number,
): Omit<Envelope, 'releaseRate'> {
  const shortestAttack = Math.min(...oscillators.filter((each) => each.carrier).map((each) => each.attackSeconds));
  const attackSeconds = shortestAttack > SLOW_ATTACK_SECONDS ? shortestAttack : 0;
  const from = Math.max(start, attackSeconds);
  const decibelsAt = (seconds: number): number => decibelsOf(loudnessAt(oscillators, seconds));
  const floor = decibelsAt(LONGEST_NOTE_SECONDS * 100);
  const lastFall = momentsUntil(end).find(
    (time) => time > from && decibelsAt(time) < Math.max(floor + 1, decibelsAt(from) - HEARD_RELEASE_DB),
  );
  const to = Math.max(lastFall ?? end, from + EARLIEST_LOOP_SECONDS);
  const decayRate = (decibelsAt(from) - decibelsAt(to)) / (to - from);
  if (decayRate < 0.05) return { attackSeconds, holdSeconds: 0, decayRate: 0, sustainFall: 0 };
  // The envelope starts to fall as early as it can without the recording having to pass the voice's own peak.
  const falling = Math.max(0, Math.min(from - attackSeconds, (decibelsOf(peak) - decibelsAt(from)) / decayRate));
  const sustainFall = Math.min(ENVELOPE_RANGE_DB, falling * decayRate + decibelsAt(from) - floor);
  return { attackSeconds, holdSeconds: from - attackSeconds - falling, decayRate, sustainFall };
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Plans the recording of a voice at one key. Undefined for a voice that makes no sound. */
export function planRecording(oscillators: readonly ChipOscillator[], limits: PlanLimits): RecordingPlan | undefined {
  const { gates, attackSeconds, wave, beat } = limits;
  const attackEnds = oscillators.map((each) => each.attackSeconds).filter(Number.isFinite);
  const peak = Math.max(0, ...attackEnds.map((seconds) => loudnessAt(oscillators, seconds)));
  if (peak === 0) return undefined;
  const weightAt = (seconds: number): number => Math.sqrt(loudnessAt(oscillators, seconds) / peak);
  const hasPeaked = (seconds: number): boolean =>
    oscillators.every((each) => !each.carrier || !(each.attackSeconds > seconds && each.attackSeconds < Infinity));
  const fadesAt = momentsUntil(LONGEST_NOTE_SECONDS).find(
    (time) => hasPeaked(time) && weightAt(time) ** 2 < amplitudeOf(SILENCE_DB),
  );
  const overAt = Math.min(fadesAt ?? Infinity, wave?.loops === false ? wave.seconds : Infinity);
  const releaseRate = releaseRateOf(oscillators, median(gates));
  const longestGate = gates.reduce((longest, gate) => Math.max(longest, gate));
  const end = Math.min(overAt, LONGEST_NOTE_SECONDS, longestGate + HEARD_RELEASE_DB / releaseRate);

  const moments = momentsUntil(end);
  const bends = oscillators.flatMap((each) =>
    each.carrier
      ? [Math.min(each.attackSeconds, SLOW_ATTACK_SECONDS), each.sustainSeconds < Infinity ? decayEnd(each) : 0]
      : [],
  );
  const isSettled = (start: number): boolean =>
    bends.every((bend) => bend <= start || bend >= end) &&
    moments.every(
      (later) =>
        later <= start ||
        weightAt(later) *
          Math.max(timbreChange(oscillators, start, later), (beat * (later - start)) / TOLERANCE.cycles) <=
          1,
    );
  const seconds = Math.max(Math.min(moments.find(isSettled) ?? end, attackSeconds), wave?.seconds ?? 0);

  // What ignores key-off is best played to its end as it is.
  const playsOut = oscillators.every((each) => !each.carrier || each.ignoresKeyOff);
  if (overAt <= (playsOut ? Math.max(seconds, attackSeconds) : seconds * 1.25)) {
    const envelope = { attackSeconds: 0, holdSeconds: 0, decayRate: 0, sustainFall: 0 };
    const ownFall = decibelsOf(weightAt(median(gates)) ** 2 / weightAt(median(gates) + 0.01) ** 2) / 0.01;
    return {
      seconds: overAt,
      loops: false,
      envelope: { ...envelope, releaseRate: playsOut ? 0 : releaseRate - Math.max(0, ownFall || 0) },
    };
  }
  return { seconds, loops: true, envelope: { ...envelopeFrom(oscillators, seconds, end, peak), releaseRate } };
}
