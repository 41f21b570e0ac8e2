// Four FM voices at a time, one to a lane. src/fm/reference-kernel.ts is the same arithmetic in plain TypeScript.
// Operators work in integers so that the two agree to the bit: strong feedback is chaotic, and would amplify rounding.
import {
  BUSES,
  LANES,
  MAX_FRAMES,
  MAX_TABLES,
  MAX_VOICES,
  MODULATION_SHIFT,
  Operator,
  OUTPUT_SCALE,
  ROUNDER,
  SILENT_LEVEL,
  SLOTS,
  SPARE_SLOT,
  STEP_FRAMES,
  TABLE_LENGTH,
  TAPE_LENGTH,
  Voice,
  VOICE_FIELDS,
} from '../../src/fm/layout';

const GROUP_BYTES = VOICE_FIELDS * 16;
const OPERATOR_BYTES = Operator.Fields * 16;
const OP1 = Voice.Operators * 16;
const OP2 = OP1 + OPERATOR_BYTES;
const OP3 = OP2 + OPERATOR_BYTES;
const OP4 = OP3 + OPERATOR_BYTES;
const MIX_BYTES = MAX_FRAMES * 16;

export const TABLES = memory.data(MAX_TABLES * TABLE_LENGTH * 2, 16);
export const VOICES = memory.data((SLOTS / LANES) * GROUP_BYTES, 16);
export const OUTPUT = memory.data(BUSES * MAX_FRAMES * 4, 16);
export const TAPE = memory.data(TAPE_LENGTH * 4, 16);
export const PLACES = memory.data(MAX_VOICES * 4, 16);
/** The buses with the lanes still apart. */
const MIX = memory.data(BUSES * MIX_BYTES, 16);
/** What one step's frames need of each operator: its increment, and the slope of its amplitude. */
const SLOPES = memory.data(4 * 32, 16);
/** The carriers' sum for each frame of a step. */
const HEARD = memory.data(STEP_FRAMES * 16, 16);

function rounded(value: v128): v128 {
  const rounder = f32x4.splat(<f32>ROUNDER);
  return i32x4.sub(f32x4.add(value, rounder), rounder);
}

/** 0 to 1 and back over a cycle of the phase. */
function triangle(phase: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.abs(i32x4.shr_s(phase, 16))), f32x4.splat(1.0 / 32768.0));
}

/** Moves an operator's envelope on by a step and fills in its slopes. Returns the amplitude that they start from. */
function stepOperator(operator: usize, slopes: usize, tremolo: v128, vibrato: v128): v128 {
  const one = f32x4.splat(1);
  const before = v128.load(operator, Operator.Level * 16);
  const attackStep = v128.load(operator, Operator.AttackStep * 16);
  const sustainLevel = v128.load(operator, Operator.SustainLevel * 16);
  const decayed = f32x4.pmax(f32x4.mul(before, v128.load(operator, Operator.DecayFactor * 16)), sustainLevel);
  const sustained = f32x4.mul(before, v128.load(operator, Operator.SustainFactor * 16));
  let fallen = v128.bitselect(decayed, sustained, f32x4.gt(before, sustainLevel));
  fallen = v128.and(fallen, f32x4.ge(fallen, f32x4.splat(<f32>SILENT_LEVEL)));
  const risen = f32x4.pmin(f32x4.add(before, attackStep), one);
  const level = v128.bitselect(risen, fallen, f32x4.gt(attackStep, f32x4.splat(0)));
  v128.store(operator, level, Operator.Level * 16);
  v128.store(operator, v128.and(attackStep, f32x4.lt(level, one)), Operator.AttackStep * 16);

  const dip = f32x4.sub(one, f32x4.mul(tremolo, v128.load(operator, Operator.TremoloDepth * 16)));
  const target = rounded(f32x4.mul(f32x4.mul(level, v128.load(operator, Operator.Gain * 16)), f32x4.mul(dip, dip)));
  const amplitude = v128.load(operator, Operator.Amplitude * 16);
  v128.store(operator, target, Operator.Amplitude * 16);

  const bend = rounded(f32x4.mul(vibrato, v128.load(operator, Operator.VibratoDepth * 16)));
  v128.store(slopes, i32x4.add(v128.load(operator, Operator.Increment * 16), i32x4.shl(bend, 5)));
  v128.store(slopes, i32x4.shl(i32x4.sub(target, amplitude), 6), 16);
  return i32x4.shl(amplitude, 9);
}

/** Samples go into the high half of each lane, so that a dot product multiplies them by the amplitude's top 16 bits. */
function oscillate(operator: usize, phase: v128, amplitude: v128): v128 {
  const at = i32x4.add(i32x4.shl(i32x4.shr_u(phase, 22), 1), v128.load(operator, Operator.Table * 16));
  let samples = v128.load16_lane(i32x4.extract_lane(at, 0), i32x4.splat(0), 1, TABLES);
  samples = v128.load16_lane(i32x4.extract_lane(at, 1), samples, 3, TABLES);
  samples = v128.load16_lane(i32x4.extract_lane(at, 2), samples, 5, TABLES);
  samples = v128.load16_lane(i32x4.extract_lane(at, 3), samples, 7, TABLES);
  return i32x4.dot_i16x8_s(samples, amplitude);
}

function feedback(operator: usize, lastTwo: v128): v128 {
  return i32x4.mul(i32x4.shr_s(lastTwo, 2), v128.load(operator, Operator.Feedback * 16));
}

function masked(output: v128, group: usize, mask: Voice): v128 {
  return v128.and(output, v128.load(group + mask * 16));
}

function modulated(phase: v128, input: v128): v128 {
  return i32x4.add(phase, i32x4.shl(input, MODULATION_SHIFT));
}

function glideGain(group: usize, bus: i32): v128 {
  const field = group + bus * 16;
  const before = v128.load(field, Voice.Gains * 16);
  const gain = i32x4.add(before, i32x4.shr_s(i32x4.sub(v128.load(field, Voice.GainTargets * 16), before), 3));
  v128.store(field, gain, Voice.Gains * 16);
  return f32x4.mul(f32x4.convert_i32x4_s(gain), f32x4.splat(<f32>OUTPUT_SCALE));
}

/** Adds a step's frames to two buses. */
function mixStep(group: usize, bus: i32, frame: i32): void {
  const first = inline.always(glideGain(group, bus));
  const second = inline.always(glideGain(group, bus + 1));
  const mix = MIX + bus * MIX_BYTES + frame * 16;
  for (let at = 0; at < STEP_FRAMES * 16; at += 16) {
    const heard = v128.load(at, HEARD);
    v128.store(mix + at, f32x4.add(v128.load(mix + at), f32x4.mul(heard, first)));
    v128.store(mix + at, f32x4.add(v128.load(mix + at, MIX_BYTES), f32x4.mul(heard, second)), MIX_BYTES);
  }
}

// All four operators share one loop: feedback is a long chain of latencies, and the other operators fill it.
function renderStep(group: usize): void {
  const lfo = i32x4.add(v128.load(group, Voice.LfoPhase * 16), v128.load(group, Voice.LfoIncrement * 16));
  v128.store(group, lfo, Voice.LfoPhase * 16);
  const tremolo = inline.always(triangle(lfo));
  const swing = inline.always(triangle(i32x4.add(lfo, i32x4.splat(1 << 30))));
  const vibrato = f32x4.sub(f32x4.add(swing, swing), f32x4.splat(1));

  let amplitude1 = inline.always(stepOperator(group + OP1, SLOPES, tremolo, vibrato));
  let amplitude2 = inline.always(stepOperator(group + OP2, SLOPES + 32, tremolo, vibrato));
  let amplitude3 = inline.always(stepOperator(group + OP3, SLOPES + 64, tremolo, vibrato));
  let amplitude4 = inline.always(stepOperator(group + OP4, SLOPES + 96, tremolo, vibrato));
  let phase1 = v128.load(group, OP1 + Operator.Phase * 16);
  let phase2 = v128.load(group, OP2 + Operator.Phase * 16);
  let phase3 = v128.load(group, OP3 + Operator.Phase * 16);
  let phase4 = v128.load(group, OP4 + Operator.Phase * 16);
  let last1 = v128.load(group, OP1 + Operator.LastOutput * 16);
  let last3 = v128.load(group, OP3 + Operator.LastOutput * 16);
  let lastTwo1 = v128.load(group, OP1 + Operator.LastTwoOutputs * 16);
  let lastTwo3 = v128.load(group, OP3 + Operator.LastTwoOutputs * 16);

  for (let at = 0; at < STEP_FRAMES * 16; at += 16) {
    amplitude1 = i32x4.add(amplitude1, v128.load(SLOPES, 16));
    const out1 = inline.always(oscillate(group + OP1, i32x4.add(phase1, feedback(group + OP1, lastTwo1)), amplitude1));
    phase1 = i32x4.add(phase1, v128.load(SLOPES));
    lastTwo1 = i32x4.add(last1, out1);
    last1 = out1;

    amplitude2 = i32x4.add(amplitude2, v128.load(SLOPES, 48));
    const out2 = inline.always(
      oscillate(group + OP2, modulated(phase2, masked(out1, group, Voice.Route12)), amplitude2),
    );
    phase2 = i32x4.add(phase2, v128.load(SLOPES, 32));

    amplitude3 = i32x4.add(amplitude3, v128.load(SLOPES, 80));
    const input3 = modulated(phase3, masked(out2, group, Voice.Route23));
    const out3 = inline.always(oscillate(group + OP3, i32x4.add(input3, feedback(group + OP3, lastTwo3)), amplitude3));
    phase3 = i32x4.add(phase3, v128.load(SLOPES, 64));
    lastTwo3 = i32x4.add(last3, out3);
    last3 = out3;

    amplitude4 = i32x4.add(amplitude4, v128.load(SLOPES, 112));
    const input4 = i32x4.add(masked(out1, group, Voice.Route14), masked(out3, group, Voice.Route34));
    const out4 = inline.always(oscillate(group + OP4, modulated(phase4, input4), amplitude4));
    phase4 = i32x4.add(phase4, v128.load(SLOPES, 96));

    const firstPair = i32x4.add(masked(out1, group, Voice.Carrier1), masked(out2, group, Voice.Carrier2));
    const secondPair = i32x4.add(masked(out3, group, Voice.Carrier3), out4);
    v128.store(at, f32x4.convert_i32x4_s(i32x4.add(firstPair, secondPair)), HEARD);
  }

  v128.store(group, phase1, OP1 + Operator.Phase * 16);
  v128.store(group, phase2, OP2 + Operator.Phase * 16);
  v128.store(group, phase3, OP3 + Operator.Phase * 16);
  v128.store(group, phase4, OP4 + Operator.Phase * 16);
  v128.store(group, last1, OP1 + Operator.LastOutput * 16);
  v128.store(group, last3, OP3 + Operator.LastOutput * 16);
  v128.store(group, lastTwo1, OP1 + Operator.LastTwoOutputs * 16);
  v128.store(group, lastTwo3, OP3 + Operator.LastTwoOutputs * 16);
}

/** Writes four frames of `HEARD` to each lane's place on the tape. */
function recordFrames(places: usize, heard: usize, frame: i32): void {
  const first = v128.load(heard);
  const second = v128.load(heard, 16);
  const third = v128.load(heard, 32);
  const fourth = v128.load(heard, 48);
  const earlyLow = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
  const earlyHigh = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
  const lateLow = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
  const lateHigh = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
  v128.store((load<i32>(places) + frame) * 4, v128.shuffle<f32>(earlyLow, lateLow, 0, 1, 4, 5), TAPE);
  v128.store((load<i32>(places, 4) + frame) * 4, v128.shuffle<f32>(earlyLow, lateLow, 2, 3, 6, 7), TAPE);
  v128.store((load<i32>(places, 8) + frame) * 4, v128.shuffle<f32>(earlyHigh, lateHigh, 0, 1, 4, 5), TAPE);
  v128.store((load<i32>(places, 12) + frame) * 4, v128.shuffle<f32>(earlyHigh, lateHigh, 2, 3, 6, 7), TAPE);
}

function pairSums(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/** Sums the lanes of a bus into the output, and clears them for the next call. */
function foldLanes(bus: i32, frames: i32): void {
  const output = OUTPUT + bus * MAX_FRAMES * 4;
  const start = MIX + bus * MIX_BYTES;
  for (let frame = 0; frame < frames; frame += 4) {
    const mix = start + frame * 16;
    const early = pairSums(v128.load(mix), v128.load(mix, 16));
    const late = pairSums(v128.load(mix, 32), v128.load(mix, 48));
    v128.store(output + frame * 4, pairSums(early, late));
  }
  memory.fill(start, 0, frames * 16);
}

/** Writes the next frames of the first `voices` voices to the first two or all four buses of `OUTPUT`. */
export function render(voices: i32, frames: i32, buses: i32): void {
  const end = VOICES + ((voices + LANES - 1) / LANES) * GROUP_BYTES;
  for (let frame = 0; frame < frames; frame += STEP_FRAMES) {
    for (let group = VOICES, places = PLACES; group < end; group += GROUP_BYTES, places += 16) {
      inline.always(renderStep(group));
      inline.always(recordFrames(places, HEARD, frame));
      inline.always(recordFrames(places, HEARD + 64, frame + 4));
      inline.always(mixStep(group, 0, frame));
      if (buses > 2) mixStep(group, 2, frame);
    }
  }
  for (let bus = 0; bus < buses; bus++) foldLanes(bus, frames);
}

export function runSpare(frames: i32): void {
  for (let frame = 0; frame < frames; frame += STEP_FRAMES) renderStep(VOICES + (SPARE_SLOT / LANES) * GROUP_BYTES);
}

/** Adds recorded frames to one bus, gliding the gain in `field` as `glideGain` does. */
function replayBus(field: usize, tape: usize, output: usize, frames: i32): void {
  const target = load<i32>(field, Voice.GainTargets * 16);
  let gain = load<i32>(field, Voice.Gains * 16);
  if (gain === 0 && target === 0) return;
  for (let at = 0; at < frames * 4; at += STEP_FRAMES * 4) {
    gain += (target - gain) >> 3;
    const scale = f32x4.mul(f32x4.convert_i32x4_s(i32x4.splat(gain)), f32x4.splat(<f32>OUTPUT_SCALE));
    v128.store(output + at, f32x4.add(v128.load(output + at), f32x4.mul(v128.load(tape + at), scale)));
    v128.store(output + at, f32x4.add(v128.load(output + at, 16), f32x4.mul(v128.load(tape + at, 16), scale)), 16);
  }
  store<i32>(field, gain, Voice.Gains * 16);
}

/** Adds frames from `at` on the tape to `OUTPUT` at `offset`, by the gains of the voice whose fields are at `start`. */
export function replay(start: i32, at: i32, offset: i32, frames: i32, buses: i32): void {
  for (let bus = 0; bus < buses; bus++) {
    replayBus(VOICES + start * 4 + bus * 16, TAPE + at * 4, OUTPUT + (bus * MAX_FRAMES + offset) * 4, frames);
  }
}
