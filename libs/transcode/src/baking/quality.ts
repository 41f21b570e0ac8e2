import type { WaveCoding } from '#formats';

/** What the synthesizer that will play a bank can take. */
export interface Player {
  /** The most bytes in one wave. */
  waveBytes: number;
  /** The rate that it runs at. It would fold what a recording has above half of that back into hearing. */
  outputRate: number;
  /** Whether it obeys a region's attenuation. */
  attenuates: boolean;
}

/** What a bank gives up for size. */
interface Tradeoff {
  /** The most semitones between the keys that share one recording of a voice. */
  keySpan: number;
  /** The highest sample rate of a recorded voice. */
  voiceRate: number;
  /** The longest part of a recording in which the timbre still moves, before the loop. */
  attackSeconds: number;
  /** The highest sample rate of a clip, or of a wave that the song brings along. */
  waveRate: number;
  stereo: boolean;
  coding: WaveCoding;
}

export type Quality = Tradeoff & Player;

/** From the best to the smallest. */
// prettier-ignore
const QUALITIES: readonly Tradeoff[] = [
  { keySpan: 0, voiceRate: 32000, attackSeconds: 2, waveRate: Infinity, stereo: true, coding: 'pcm16' },
  { keySpan: 2, voiceRate: 32000, attackSeconds: 1.5, waveRate: Infinity, stereo: true, coding: 'pcm16' },
  { keySpan: 4, voiceRate: 24000, attackSeconds: 1, waveRate: Infinity, stereo: true, coding: 'pcm16' },
  { keySpan: 6, voiceRate: 22050, attackSeconds: 0.6, waveRate: Infinity, stereo: true, coding: 'pcm16' },
  { keySpan: 11, voiceRate: 22050, attackSeconds: 0.3, waveRate: 22050, stereo: false, coding: 'pcm16' },
  { keySpan: 11, voiceRate: 16000, attackSeconds: 0.2, waveRate: 16000, stereo: false, coding: 'pcm8' },
  { keySpan: 23, voiceRate: 11025, attackSeconds: 0.1, waveRate: 11025, stereo: false, coding: 'pcm8' },
  { keySpan: 47, voiceRate: 8000, attackSeconds: 0.04, waveRate: 6000, stereo: false, coding: 'pcm8' },
];

/** The row for the first step of economy. The rows above it differ only in how finely voices are recorded. */
const FIRST_ECONOMY = 4;

/** What the recorded voices of one song should stay within. */
const BANK_BUDGET_BYTES = 2 ** 20;

export function bytesPerSample({ coding }: Quality): number {
  return coding === 'pcm16' ? 2 : 1;
}

export function mostFrames(quality: Quality): number {
  return Math.floor(quality.waveBytes / bytesPerSample(quality));
}

/**
 * The best quality that the step of economy allows, and at which `voiceBytes` is within the budget. Recording more
 * coarsely for the budget's sake leaves the song's own waves and the coding as they are.
 */
export function chooseQuality(economy: number, player: Player, voiceBytes: (quality: Quality) => number): Quality {
  const allowed = QUALITIES.slice(economy === 0 ? 0 : Math.min(QUALITIES.length - 1, FIRST_ECONOMY + economy - 1));
  const { waveRate, stereo, coding } = allowed[0];
  const candidates = allowed.map((quality) => ({ ...quality, ...player, waveRate, stereo, coding }));
  return candidates.find((quality) => voiceBytes(quality) <= BANK_BUDGET_BYTES) ?? candidates[candidates.length - 1];
}
