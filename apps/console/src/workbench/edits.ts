import type { QueryOf } from '../api/types.js';

/** In the time of the original. */
export interface Section {
  fromMs: number;
  toMs: number;
}

/** What the user has done to a song. Every sound, result and download is made from this. */
export interface Edits {
  section?: Section;
  transpose: number;
  speed: number;
  loops: number;
  mute: number[];
  solo: number[];
}

export const NO_EDITS: Edits = { transpose: 0, speed: 1, loops: 1, mute: [], solo: [] };

export function areAlike(a: Edits, b: Edits): boolean {
  const spell = ({ section, transpose, speed, loops, mute, solo }: Edits): string =>
    JSON.stringify([section, transpose, speed, loops, mute, solo]);
  return spell(a) === spell(b);
}

export function isSilenced({ mute, solo }: Edits, part: number): boolean {
  return mute.includes(part) || (solo.length > 0 && !solo.includes(part));
}

/** What is played, once or over and over, unless that is just the whole song. */
export function passOf({ section, loops }: Edits, songMs: number): Section | undefined {
  return section ?? (loops > 1 ? { fromMs: 0, toMs: songMs } : undefined);
}

export function lengthMsOf(edits: Edits, songMs: number): number {
  const { fromMs = 0, toMs = songMs } = edits.section ?? {};
  return ((toMs - fromMs) * edits.loops) / edits.speed;
}

type Timing = Pick<QueryOf<'filesRender'>, 'start' | 'duration' | 'speed' | 'loops' | 'loopStart' | 'loopEnd'>;

/** The options that move things in time, spelt so that a conversion, a rendering and lyrics all take them alike. */
export function timingOptions(edits: Edits, songMs: number): Timing {
  const { speed, loops } = edits;
  const pass = passOf(edits, songMs);
  return {
    ...(speed !== 1 && { speed }),
    ...(pass && { start: pass.fromMs / 1000, duration: lengthMsOf(edits, songMs) / 1000 }),
    ...(pass && loops > 1 && { loops, loopStart: pass.fromMs / 1000, loopEnd: pass.toMs / 1000 }),
  };
}

export function editOptions(
  edits: Edits,
  songMs: number,
): Timing & Partial<Pick<Edits, 'transpose' | 'mute' | 'solo'>> {
  const { transpose, mute, solo } = edits;
  return { ...timingOptions(edits, songMs), ...(transpose !== 0 && { transpose }), mute, solo };
}
