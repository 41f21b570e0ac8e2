/** ITU-T G.711. A code is a sign, a three-bit segment and a four-bit step in that segment. */
const SIGN = 0x80;
const ALAW_TOGGLE = 0x55;
const MULAW_BIAS = 0x84;
const MAX_MAGNITUDE = 0x7fff;

function segmentOf(magnitude: number): number {
  return Math.max(0, 24 - Math.clz32(magnitude));
}

export function fromAlaw(code: number): number {
  const bits = code ^ ALAW_TOGGLE;
  const segment = (bits >> 4) & 7;
  const step = ((bits & 15) << 4) + 8;
  const magnitude = segment === 0 ? step : (step + 0x100) << (segment - 1);
  return bits & SIGN ? magnitude : -magnitude;
}

export function toAlaw(sample: number): number {
  const magnitude = Math.min(Math.abs(sample), MAX_MAGNITUDE);
  const segment = segmentOf(magnitude);
  const step = (magnitude >> (Math.max(1, segment) + 3)) & 15;
  return ((sample >= 0 ? SIGN : 0) | (segment << 4) | step) ^ ALAW_TOGGLE;
}

export function fromMulaw(code: number): number {
  const bits = ~code;
  const magnitude = ((((bits & 15) << 3) + MULAW_BIAS) << ((bits >> 4) & 7)) - MULAW_BIAS;
  return bits & SIGN ? -magnitude : magnitude;
}

export function toMulaw(sample: number): number {
  const magnitude = Math.min(Math.abs(sample) + MULAW_BIAS, MAX_MAGNITUDE);
  const segment = segmentOf(magnitude);
  return ~((sample < 0 ? SIGN : 0) | (segment << 4) | ((magnitude >> (segment + 3)) & 15)) & 0xff;
}
