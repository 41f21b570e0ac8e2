import { CHUNK_FRAMES } from './master-kernel.js';

/** `CHUNK_FRAMES` samples of each channel. */
export type Chunk = Float32Array[];

/** Audio of up to this many samples (32 MiB) is kept from the measuring pass. Longer audio is sketched first, or played twice. */
export const MAX_KEPT_SAMPLES = 2 ** 23;

/** Arrays that earlier renderings are done with. Fresh memory costs more than the copying does. */
const spares: Float32Array[] = [];

export function keep(chunk: Chunk): Chunk {
  return chunk.map((channel) => {
    const copy = spares.pop() ?? new Float32Array(CHUNK_FRAMES);
    copy.set(channel);
    return copy;
  });
}

/** Gives out kept chunks, once: each is used again after the next has been asked for. */
export function* replay(kept: readonly Chunk[]): Generator<Chunk> {
  for (const chunk of kept) {
    yield chunk;
    if (spares.length * CHUNK_FRAMES < MAX_KEPT_SAMPLES) spares.push(...chunk);
  }
}
