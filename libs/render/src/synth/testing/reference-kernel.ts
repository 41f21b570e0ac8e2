import { referenceEffects } from '../../effects/testing/reference-effects.js';
import { referenceVoices } from '../../sampler/testing/reference-voices.js';
import { BLOCK_FRAMES } from '../../engine/voice-engine.js';

/** A `SynthKernel` in plain TypeScript, which the SIMD one must match. */
export function createReferenceKernel() {
  const [left, right, reverb, chorus] = Array.from({ length: 4 }, () => new Float32Array(BLOCK_FRAMES));
  const buses = { left, right, reverb, chorus };
  return {
    ...referenceVoices(buses),
    ...referenceEffects(buses),
    recycle() {},
    buses: () => buses,
    clearBuses: () => Object.values(buses).forEach((bus) => bus.fill(0)),
  };
}
