// Voices with a filter. Each frame of a filter waits for the last, so a vector holds one frame of four voices.
// They add to wide buses, with four lanes to a frame, which are summed into the real ones after each control period.
import { BUS_BYTES, LEFT } from './buses';
import { Filter } from './filter';
import { busesOf } from './mixer';
import { interpolate, MAX_RUN } from './oscillator';

const LANES = 4;
/** For each frame of a control period, a vector for each bus. */
const WIDE: usize = memory.data(MAX_RUN * 64, 64);

// The waiting voices. Each of the first four holds four vectors, with a lane for each voice.
const GAINS: usize = memory.data(64, 16);
const SLOPES: usize = memory.data(64, 16);
const WEIGHTS: usize = memory.data(64, 16);
const STATES: usize = memory.data(64, 16);
const POSITIONS: usize = memory.data(LANES * 8, 16);
const STEPS: usize = memory.data(LANES * 8, 16);
const FILTERS: usize = memory.data(LANES * 4, 16);

/** Keeps a filter that is fed silence clear of denormal numbers, which are slow. Full scale is 2^29. */
const QUIETEST: f32 = 1e-3;

let waiting = 0;
let waitingStart = 0;
let waitingFrames = 0;
let waitingBuses = 2;
/** How many of the wide buses hold anything. */
let busesUsed = 0;

/** Writes a voice's four values into its lane of four vectors. */
function scatter(address: usize, values: v128): void {
  v128.store32_lane(address, values, 0);
  v128.store32_lane(address, values, 1, 16);
  v128.store32_lane(address, values, 2, 32);
  v128.store32_lane(address, values, 3, 48);
}

function setLane(lane: i32, position: u64, step: u64, from: v128, slope: v128, weights: v128, state: v128): void {
  store<u64>(POSITIONS + lane * 8, position);
  store<u64>(STEPS + lane * 8, step);
  inline.always(scatter(GAINS + lane * 4, from));
  inline.always(scatter(SLOPES + lane * 4, slope));
  inline.always(scatter(WEIGHTS + lane * 4, weights));
  inline.always(scatter(STATES + lane * 4, state));
}

/** One loop serves any number of `buses`: a copy for each is no faster. */
function mixLanes(buses: i32): void {
  let first = load<u64>(POSITIONS);
  let second = load<u64>(POSITIONS, 8);
  let third = load<u64>(POSITIONS, 16);
  let fourth = load<u64>(POSITIONS, 24);
  let left = v128.load(GAINS);
  let right = v128.load(GAINS, 16);
  let reverb = v128.load(GAINS, 32);
  let chorus = v128.load(GAINS, 48);
  const leftSlope = v128.load(SLOPES);
  const rightSlope = v128.load(SLOPES, 16);
  const gain = v128.load(WEIGHTS);
  const fromLast = v128.load(WEIGHTS, 16);
  const fromSecondLast = v128.load(WEIGHTS, 32);
  let lastInput = v128.load(STATES);
  let lastPair = v128.load(STATES, 16);
  let y = v128.load(STATES, 32);
  let secondLast = v128.load(STATES, 48);

  let at = <usize>waitingStart * 64;
  const end = at + <usize>waitingFrames * 64;
  do {
    const input = inline.always(interpolate(first, second, third, fourth));
    first += load<u64>(STEPS);
    second += load<u64>(STEPS, 8);
    third += load<u64>(STEPS, 16);
    fourth += load<u64>(STEPS, 24);
    const pair = f32x4.add(input, lastInput);
    const known = f32x4.add(f32x4.mul(f32x4.add(pair, lastPair), gain), f32x4.mul(secondLast, fromSecondLast));
    lastInput = input;
    lastPair = pair;
    secondLast = y;
    y = f32x4.add(known, f32x4.mul(y, fromLast));

    v128.store(at, f32x4.add(v128.load(at, WIDE), f32x4.mul(y, left)), WIDE);
    v128.store(at, f32x4.add(v128.load(at, WIDE + 16), f32x4.mul(y, right)), WIDE + 16);
    left = f32x4.add(left, leftSlope);
    right = f32x4.add(right, rightSlope);
    if (buses > 2) {
      v128.store(at, f32x4.add(v128.load(at, WIDE + 32), f32x4.mul(y, reverb)), WIDE + 32);
      reverb = f32x4.add(reverb, v128.load(SLOPES, 32));
      if (buses > 3) {
        v128.store(at, f32x4.add(v128.load(at, WIDE + 48), f32x4.mul(y, chorus)), WIDE + 48);
        chorus = f32x4.add(chorus, v128.load(SLOPES, 48));
      }
    }
    at += 64;
  } while (at < end);

  const ringing = f32x4.gt(f32x4.add(f32x4.abs(y), f32x4.abs(secondLast)), f32x4.splat(QUIETEST));
  v128.store(STATES, lastInput);
  v128.store(STATES, lastPair, 16);
  v128.store(STATES, v128.and(y, ringing), 32);
  v128.store(STATES, v128.and(secondLast, ringing), 48);
}

/** Plays the voices that are waiting. */
function flushFiltered(): void {
  if (waiting === 0) return;
  const zero = f32x4.splat(0);
  for (let lane = waiting; lane < LANES; lane++) setLane(lane, 0, 0, zero, zero, zero, zero);
  mixLanes(waitingBuses);
  for (let lane = 0; lane < waiting; lane++) {
    const at = STATES + lane * 4;
    const filter = changetype<Filter>(load<usize>(FILTERS + lane * 4));
    filter.state = f32x4(load<f32>(at), load<f32>(at, 16), load<f32>(at, 32), load<f32>(at, 48));
  }
  busesUsed = max(busesUsed, waitingBuses);
  waiting = 0;
  waitingBuses = 2;
}

/** Call before `mixFiltered`, and before the voice's seam can change. `start` counts from the control period's. */
export function beginFilteredRun(start: i32, frames: i32): void {
  if (start !== waitingStart || frames !== waitingFrames) flushFiltered();
  waitingStart = start;
  waitingFrames = frames;
}

/** As `mix`, through a filter. The voice waits until there are four with the same run. */
export function mixFiltered(filter: Filter, position: u64, step: u64, from: v128, slope: v128): void {
  const weights = filter.weights;
  const state = filter.state;
  inline.always(setLane(waiting, position, step, from, slope, weights, state));
  store<usize>(FILTERS + waiting * 4, changetype<usize>(filter));
  waitingBuses = max(waitingBuses, inline.always(busesOf(from, slope)));
  if (++waiting === LANES) flushFiltered();
}

/** Sums of neighbouring lanes: two from `a`, then two from `b`. */
function pairSums(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** Ends a control period: adds the wide buses to the real ones from `frame` on, and clears them. */
export function finishFiltered(frame: i32, frames: i32): void {
  flushFiltered();
  const zero = f32x4.splat(0);
  for (let bus: usize = 0; bus < <usize>busesUsed; bus++) {
    let wide = WIDE + bus * 16;
    const start = LEFT + bus * BUS_BYTES + <usize>frame * 4;
    for (let at = start; at < start + <usize>frames * 4; at += 16, wide += 256) {
      const early = inline.always(pairSums(v128.load(wide), v128.load(wide, 64)));
      const late = inline.always(pairSums(v128.load(wide, 128), v128.load(wide, 192)));
      v128.store(at, f32x4.add(v128.load(at), inline.always(pairSums(early, late))));
      v128.store(wide, zero);
      v128.store(wide, zero, 64);
      v128.store(wide, zero, 128);
      v128.store(wide, zero, 192);
    }
  }
  busesUsed = 0;
}
