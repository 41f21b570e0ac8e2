import { barFinder, readSong } from '#formats';
import { startPointMs } from '#render/pictures';

const MOST_BARS = 5000;

/** The times of a score's bar lines, as the server would snap to them. */
export async function barLinesOf([tone, ...others]: File[], durationMs: number): Promise<number[]> {
  const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());
  const sideFiles = await Promise.all(others.map(async (file) => ({ name: file.name, bytes: await bytesOf(file) })));
  const song = readSong(await bytesOf(tone), { sideFiles });
  const [barsAround, originMs] = [barFinder(song), startPointMs(song)];
  const lines = [0];
  while (lines.length < MOST_BARS) {
    const next = barsAround(originMs + lines[lines.length - 1])[1] - originMs;
    if (next >= durationMs - 1) break;
    lines.push(next);
  }
  return [...lines, durationMs];
}
