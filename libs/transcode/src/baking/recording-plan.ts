import { amplitudeOf, type ChipOscillator } from '#render';
import {
  fallFrom,
  heldEnvelope,
  momentsOf,
  releasedEnvelope,
  shareHeard,
  SLOW_ATTACK_SECONDS,
} from './envelope-fit.js';
import { decayEnd, type Envelope, flatEnvelope, NoteLevels } from './levels.js';

/** This far below its own peak, a note is over. */
const SILENCE_DB = 54;
export const LONGEST_NOTE_SECONDS = 30;
const EARLIEST_LOOP_SECONDS = 0.005;
const SHORTEST_TAIL_SECONDS = 0.04;
const MOMENTS = 48;

/** A loop is taken from no later in the note than this. */
const LATEST_TIMBRE_SECONDS = 1.5;

/** Notes count as equally long when they differ by no more than these seconds and this share. */
const GATE_TOLERANCE = { seconds: 0.02, share: 0.3 };

/** A modulator at full level moves the phase by four cycles. */
const FULL_INDEX = 8 * Math.PI;

/** What a loop may miss at full loudness: of a modulation index, of a carrier's share, and of a beat's cycle. */
const TOLERANCE = { index: 0.1, relativeIndex: 0.04, share: 0.04, cycles: 0.02 };

/** Which part of a note is recorded, and the envelope that carries it on from there. */
export interface RecordingPlan {
  /** Where the sound has settled for its loop, or for a sound that is over by then, where the recording ends. */
  seconds: number;
  /** For how long the loop is heard. Undefined for a sound that has none. */
  loopedSeconds?: number;
  /** The loop has the timbre of this time, at this gain. */
  timbre?: { seconds: number; gain: number };
  /** Seconds until key-off in the recording; infinite if the key stays down. */
  gate: number;
  envelope: Envelope;
}

export interface PlanLimits {
  /** Seconds from note-on to release, of every note that will be played. */
  gates: readonly number[];
  /** The latest that a loop may start. */
  attackSeconds: number;
  /** The seconds of recording that a loop from this time costs. A sound that is over by then needs none. */
  loopedCost(start: number): number;
  /** How much faster the highest key plays the recording. */
  speed: number;
  /** Where the voice's own wave ends, or its loop starts. */
  wave?: { seconds: number; loops: boolean };
  /** The fastest beat between detuned operators, in Hz. */
  beat: number;
  /** For how long a filter moves. */
  sweepSeconds: number;
}

/** Times from the earliest loop to `end`, closer together at first, where sounds change most. */
function momentsUntil(end: number): number[] {
  const ratio = Math.max(1, end / EARLIEST_LOOP_SECONDS);
  return Array.from({ length: MOMENTS + 1 }, (_, index) => EARLIEST_LOOP_SECONDS * ratio ** (index / MOMENTS));
}

function silentFrom(note: NoteLevels, wave: PlanLimits['wave']): number {
  const peaked = Math.max(
    ...note.carriers.map((each) => Math.min(each.attackSeconds, each.ignoresKeyOff ? Infinity : note.gate)),
  );
  const faded = momentsUntil(LONGEST_NOTE_SECONDS).find((time) => time > peaked && note.fallAt(time) > SILENCE_DB);
  return Math.min(faded ?? Infinity, wave?.loops === false ? wave.seconds : Infinity);
}

/** A note's timbre at one time: each modulator's index, and each carrier's share of the whole. */
function timbreAt(note: NoteLevels, seconds: number): number[] {
  const whole = note.loudnessAt(seconds) || 1;
  return note.oscillators.map((each) => note.levelAt(each, seconds) * (each.carrier ? 1 / whole : FULL_INDEX));
}

/** The earliest time from which the timbre stays as it is until `end`, and the level falls at one rate. */
function settledFrom(note: NoteLevels, end: number, { beat, sweepSeconds }: PlanLimits): number {
  const bends = note.carriers.flatMap((carrier) => [
    Math.min(carrier.attackSeconds, SLOW_ATTACK_SECONDS),
    carrier.sustainSeconds < Infinity && decayEnd(carrier) < note.gate ? decayEnd(carrier) : 0,
  ]);
  const lastBend = Math.max(Math.min(sweepSeconds, end), ...[...bends, note.gate].filter((bend) => bend < end));
  const moments = momentsUntil(end)
    .filter((time) => time >= lastBend)
    // A change matters less the fainter the note has become.
    .map((time) => ({ time, timbre: timbreAt(note, time), weight: amplitudeOf(-note.fallAt(time) / 2) }));
  const settled = moments.find(({ time: start, timbre: frozen }, index) => {
    const allowed = note.oscillators.map(({ carrier }, at) =>
      carrier ? TOLERANCE.share : TOLERANCE.index + TOLERANCE.relativeIndex * frozen[at],
    );
    return moments
      .slice(index + 1)
      .every(
        ({ time, timbre, weight }) =>
          weight * beat * (time - start) <= TOLERANCE.cycles &&
          timbre.every((value, at) => weight * Math.abs(value - frozen[at]) <= allowed[at]),
      );
  });
  return settled?.time ?? end;
}

/** Where all notes are about as long, the release is recorded too: each operator has its own, and DLS only one. */
function planReleased(note: NoteLevels, limits: PlanLimits): RecordingPlan {
  const { attackSeconds, wave } = limits;
  const { gate } = note;
  const over = silentFrom(note, wave);
  const settled = Math.min(attackSeconds, settledFrom(note, Math.min(over, LONGEST_NOTE_SECONDS), limits));
  const start = Math.max(settled, Math.min(gate, over), wave?.seconds ?? 0);
  const loops = over > limits.loopedCost(start);
  const seconds = loops ? start : over;
  const loopedSeconds = loops ? over - start : undefined;
  return { seconds, loopedSeconds, gate, envelope: releasedEnvelope(note, Math.max(gate, seconds)) };
}

function planHeld(note: NoteLevels, usual: NoteLevels, gates: readonly number[], limits: PlanLimits): RecordingPlan {
  const { attackSeconds, wave } = limits;
  const over = silentFrom(note, wave);
  const release = fallFrom(usual, usual.gate);
  const { playsOut } = note;
  const end = Math.min(over, LONGEST_NOTE_SECONDS, playsOut ? Infinity : gates[gates.length - 1] + release.seconds);
  const start = Math.max(Math.min(attackSeconds, settledFrom(note, end, limits)), wave?.seconds ?? 0);
  const whole = Math.min(over, end * limits.speed);
  if (whole > limits.loopedCost(start)) {
    const moments = momentsOf(note, start, Math.max(start, end), shareHeard(note, gates, release.seconds));
    const { envelope, fallAt } = heldEnvelope(note, start, moments, release.rate);
    let half = moments.reduce((sum, { weight }) => sum + weight, 0) / 2;
    const middle = moments.find(({ weight }) => (half -= weight) <= 0)?.time ?? start;
    const seconds = Math.max(start, Math.min(middle, LATEST_TIMBRE_SECONDS));
    const timbre = { seconds, gain: amplitudeOf(Math.max(-12, Math.min(12, note.fallAt(seconds) - fallAt(seconds)))) };
    return {
      seconds: start,
      loopedSeconds: Math.max(0, end - start),
      timbre,
      gate: Infinity,
      envelope,
    };
  }
  // The recording goes on falling under the release, which so has only the difference to add.
  const releaseRate = playsOut ? 0 : release.rate - fallFrom(note, usual.gate, usual.gate + release.seconds).rate;
  return { seconds: whole, gate: Infinity, envelope: flatEnvelope(releaseRate) };
}

/** Plans the recording of a voice at one key. Undefined for a voice that makes no sound. */
export function planRecording(oscillators: readonly ChipOscillator[], limits: PlanLimits): RecordingPlan | undefined {
  const gates = limits.gates.toSorted((a, b) => a - b);
  const [shortest, median, longest] = [gates[0], gates[gates.length >> 1], gates[gates.length - 1]];
  const [held, usual] = [new NoteLevels(oscillators), new NoteLevels(oscillators, Math.max(median, 0.001))];
  if (usual.peak === 0) return undefined;
  const areAlike = longest - shortest <= GATE_TOLERANCE.seconds + GATE_TOLERANCE.share * median;
  const hearsKeyOff = oscillators.some(({ ignoresKeyOff }) => !ignoresKeyOff);
  const hasTail = usual.fallAt(usual.gate) < SILENCE_DB && fallFrom(usual, usual.gate).seconds > SHORTEST_TAIL_SECONDS;
  const recordsRelease = areAlike && hearsKeyOff && hasTail && 2 * median < limits.attackSeconds;
  return recordsRelease ? planReleased(usual, limits) : planHeld(held, usual, gates, limits);
}
