export const BLOCK_FRAMES = 1024;
export const BUS_BYTES: usize = BLOCK_FRAMES * 4;

export const LEFT: usize = memory.data(BLOCK_FRAMES * 16, 64);
export const RIGHT: usize = LEFT + BUS_BYTES;
export const REVERB: usize = RIGHT + BUS_BYTES;
export const CHORUS: usize = REVERB + BUS_BYTES;

/** The four buses follow each other from here. */
export function busAddress(): usize {
  return LEFT;
}

export function clearBuses(): void {
  memory.fill(LEFT, 0, BUS_BYTES * 4);
}
