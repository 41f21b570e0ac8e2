import { BLOCK_FRAMES, type Buses } from './voice-engine.js';

function addRow(bus: Float32Array, offset: number, rows: Float32Array, row: number, frames: number): void {
  const from = row * BLOCK_FRAMES;
  for (let frame = 0; frame < frames; frame++) bus[offset + frame] += rows[from + frame];
}

/** Adds a kernel's output, a block for each bus, to the synthesizer's buses. The sends count only when `wet`. */
export function addToBuses(buses: Buses, offset: number, rows: Float32Array, frames: number, wet: boolean): void {
  addRow(buses.left, offset, rows, 0, frames);
  addRow(buses.right, offset, rows, 1, frames);
  if (!wet) return;
  addRow(buses.reverb, offset, rows, 2, frames);
  addRow(buses.chorus, offset, rows, 3, frames);
}
