import type { Inspection } from '../api/types.js';

const DRUMS = '#8a91a8';
/** Each hue is this far round from the last, so that any number of parts stay apart. */
const GOLDEN_ANGLE = 137.5;

export function partColor(parts: Inspection['parts'], part: number): string {
  return parts[part].role === 'drums' ? DRUMS : `hsl(${Math.round(38 + part * GOLDEN_ANGLE) % 360} 80% 62%)`;
}
