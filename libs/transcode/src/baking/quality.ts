import type { WaveCoding } from '#formats';

/** What the synthesizer that will play a bank can take. */
export interface Player {
  /** The most bytes in one wave. */
  waveBytes: number;
  /** What a song's voices should stay within. */
  bankBytes: number;
  /** The rate that it runs at. It would fold what a recording has above half of that back into hearing. */
  outputRate: number;
  /** Whether it obeys a region's attenuation. */
  attenuates: boolean;
  /** Whether some of its builds count loop points in bytes; see `twin-loops.ts`. */
  halvesLoops: boolean;
}

/** What a step of economy gives up in the waves that a song brings along, and in its clips. */
interface Economy {
  bankBytes: number;
  /** Their highest sample rate. */
  waveRate: number;
  stereo: boolean;
  coding: WaveCoding;
}

/** How finely one voice is recorded. */
export interface Detail {
  /** The most semitones between the keys that share one recording. */
  keySpan: number;
  /** The highest sample rate. */
  voiceRate: number;
  /** The longest part of a recording in which the timbre still moves, before the loop. */
  attackSeconds: number;
  /** The share of a sound's power that may lie above the bandwidth that sets its rate. */
  negligiblePower: number;
  /** With its envelope divided out, a voice fills eight bits from start to end. */
  eightBits: boolean;
  /** About how much of its sound is missed. */
  error: number;
}

export type Quality = Economy & Player;

// prettier-ignore
const ECONOMIES: readonly Economy[] = [
  { bankBytes: Infinity, waveRate: Infinity, stereo: true, coding: 'pcm16' },
  { bankBytes: 80_000, waveRate: 22050, stereo: false, coding: 'pcm16' },
  { bankBytes: 40_000, waveRate: 16000, stereo: false, coding: 'pcm8' },
  { bankBytes: 16_000, waveRate: 11025, stereo: false, coding: 'pcm8' },
  { bankBytes: 0, waveRate: 6000, stereo: false, coding: 'pcm8' },
];

/** From the smallest to the best. */
// prettier-ignore
export const DETAILS: readonly Detail[] = [
  { keySpan: 47, voiceRate: 8000, attackSeconds: 0.02, negligiblePower: 1e-3, eightBits: true, error: 0.4 },
  { keySpan: 35, voiceRate: 16000, attackSeconds: 0.03, negligiblePower: 1e-4, eightBits: true, error: 0.22 },
  { keySpan: 23, voiceRate: 22050, attackSeconds: 0.05, negligiblePower: 1e-4, eightBits: true, error: 0.15 },
  { keySpan: 15, voiceRate: 22050, attackSeconds: 0.09, negligiblePower: 3e-5, eightBits: true, error: 0.11 },
  { keySpan: 11, voiceRate: 22050, attackSeconds: 0.16, negligiblePower: 1e-5, eightBits: true, error: 0.08 },
  { keySpan: 8, voiceRate: 22050, attackSeconds: 0.3, negligiblePower: 3e-6, eightBits: true, error: 0.058 },
  { keySpan: 5, voiceRate: 22050, attackSeconds: 0.5, negligiblePower: 1e-6, eightBits: true, error: 0.042 },
  { keySpan: 4, voiceRate: 24000, attackSeconds: 0.7, negligiblePower: 2.5e-7, eightBits: false, error: 0.028 },
  { keySpan: 2, voiceRate: 32000, attackSeconds: 1.5, negligiblePower: 2.5e-7, eightBits: false, error: 0.018 },
  { keySpan: 0, voiceRate: 32000, attackSeconds: 2, negligiblePower: 2.5e-7, eightBits: false, error: 0.012 },
];

export function qualityOf(economy: number, player: Player): Quality {
  const step = ECONOMIES[Math.min(ECONOMIES.length - 1, economy)];
  return { ...step, ...player, bankBytes: Math.min(step.bankBytes, player.bankBytes) };
}

export function bytesPerSample({ coding }: Quality): number {
  return coding === 'pcm16' ? 2 : 1;
}

export function mostFrames(quality: Quality): number {
  return Math.floor(quality.waveBytes / bytesPerSample(quality));
}
