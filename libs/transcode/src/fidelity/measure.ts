import type { Song, SoundBank } from '#formats';
import { compareAudio } from './compare.js';

export const FIDELITY_RATE = 22_050;
/** Bounds the memory and time that a measurement takes. */
const LONGEST_SECONDS = 240;

async function listenTo(song: Song, bank: SoundBank | undefined): Promise<Float32Array> {
  const { renderPcm, RenderError } = await import('#render');
  try {
    const options = { bank, rate: FIDELITY_RATE, channels: 1, effects: false, duration: LONGEST_SECONDS } as const;
    return (await renderPcm(song, options)).channels[0];
  } catch (error) {
    if (error instanceof RenderError && error.code === 'nothing-to-play') return new Float32Array();
    throw error;
  }
}

/** How much `result` sounds like `source`, from 0 to 1, as our synthesizer plays them dry. See docs/conversion.md. */
export async function measureFidelity(source: Song, result: Song, bank: SoundBank | undefined): Promise<number> {
  const score = compareAudio(await listenTo(source, bank), await listenTo(result, bank), FIDELITY_RATE);
  return Math.round(score * 10_000) / 10_000;
}
