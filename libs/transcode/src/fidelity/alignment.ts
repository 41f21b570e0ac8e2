const STEP_SECONDS = 0.005;
const WIDEST_LAG_SECONDS = 4;
const COMPARED_SECONDS = 30;

/** How much the level rises in each step. */
function attacks(samples: Float32Array, step: number): Float32Array {
  const rises = new Float32Array(Math.min(Math.floor(samples.length / step), COMPARED_SECONDS / STEP_SECONDS));
  let held = 0;
  for (let index = 0; index < rises.length; index++) {
    let peak = 0;
    for (let at = index * step; at < (index + 1) * step; at++) peak = Math.max(peak, Math.abs(samples[at]));
    rises[index] = Math.max(0, Math.sqrt(peak) - Math.sqrt(held));
    held = Math.max(peak, held * 0.95);
  }
  return rises;
}

function firstSound(samples: Float32Array): number {
  const threshold = samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0) / 100;
  return Math.max(
    0,
    samples.findIndex((sample) => Math.abs(sample) > threshold),
  );
}

/** Samples by which `result` may lag `source`, as a set-up bar makes it: judged by first sounds, and by all attacks. */
export function likelyLags(source: Float32Array, result: Float32Array, sampleRate: number): number[] {
  const step = Math.round(STEP_SECONDS * sampleRate);
  const [ours, theirs] = [attacks(source, step), attacks(result, step)];
  const widest = WIDEST_LAG_SECONDS / STEP_SECONDS;
  let best = { lag: 0, match: 0 };
  for (let lag = -widest; lag <= widest; lag++) {
    let match = 0;
    const end = Math.min(ours.length, theirs.length - lag);
    for (let index = Math.max(0, -lag); index < end; index++) match += ours[index] * theirs[index + lag];
    if (match > best.match) best = { lag: lag * step, match };
  }
  const byFirstSound = firstSound(result) - firstSound(source);
  return Math.abs(byFirstSound - best.lag) <= step ? [byFirstSound] : [byFirstSound, best.lag];
}
