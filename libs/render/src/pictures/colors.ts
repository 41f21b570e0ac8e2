/** The highest level of red, green and blue in SMAF's 3:3:2 colours. */
const LEVELS = [7, 7, 3];

/** The 0xRRGGBB colour of an index, which is 3:3:2 RGB unless there is a palette. */
export function colorOf(index: number, palette?: readonly number[]): number {
  if (palette) return palette[index];
  const levels = [index >> 5, (index >> 2) & 7, index & 3];
  return levels.reduce((color, level, channel) => (color << 8) | Math.round((255 * level) / LEVELS[channel]), 0);
}

/** The 3:3:2 index that a handset reduces a colour to. */
export function reducedColor(red: number, green: number, blue: number): number {
  return (red & 0xe0) | ((green >> 5) << 2) | (blue >> 6);
}

export function cssColor(color: number): string {
  return `#${color.toString(16).padStart(6, '0')}`;
}
