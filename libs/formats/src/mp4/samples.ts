import { enforceLimit, type Limits } from '../core/index.js';
import { type Box, rowsOf, u64 } from './boxes.js';

/** How long a track is, in its own units: as its tables say, and as far as the file holds its samples. */
export interface TrackLength {
  stated: number;
  found: number;
}

/** The samples before the first that lies past the end of the file. */
function samplesPresent(table: Box, limits: Limits): number {
  const sizes = table.need('stsz').versioned().reader;
  const [evenSize, count] = [sizes.u32be(), sizes.u32be()];
  enforceLimit(limits, 'maxEvents', count, table.offset);
  const wide = table.find('co64');
  const offsets = (wide ?? table.need('stco')).versioned().reader;
  const chunks = table.need('stsc').versioned().reader;
  const runs = rowsOf(chunks, () => ({ firstChunk: chunks.u32be(), samples: chunks.u32be(), entry: chunks.u32be() }));
  let [present, run] = [0, 0];
  for (const [index, start] of rowsOf(offsets, () => (wide ? u64(offsets) : offsets.u32be())).entries()) {
    while (run + 1 < runs.length && runs[run + 1].firstChunk <= index + 1) run++;
    for (let left = runs[run]?.samples ?? 0, end = start; left > 0 && present < count; left--, present++) {
      end += evenSize || sizes.u32be();
      if (end > table.file.length) return present;
    }
  }
  return present;
}

export function tableLength(table: Box, limits: Limits): TrackLength {
  const { reader } = table.need('stts').versioned();
  const length = { stated: 0, found: 0 };
  let left = samplesPresent(table, limits);
  for (const [count, duration] of rowsOf(reader, () => [reader.u32be(), reader.u32be()])) {
    length.stated += count * duration;
    length.found += Math.min(left, count) * duration;
    left = Math.max(0, left - count);
  }
  return length;
}

function runLength(run: Box, usual: number): number {
  const { reader, flags } = run.versioned();
  const count = reader.u32be();
  if (!(flags & 0x100)) return count * usual;
  reader.skip((flags & 1 ? 4 : 0) + (flags & 4 ? 4 : 0));
  const otherFields = [0x200, 0x400, 0x800].filter((flag) => flags & flag).length;
  let length = 0;
  for (let sample = 0; sample < count; sample++) {
    length += reader.u32be();
    reader.skip(4 * otherFields);
  }
  return length;
}

function fragmentLength(fragment: Box, trackId: number, usual: number): number {
  const { reader, flags } = fragment.need('tfhd').versioned();
  if (reader.u32be() !== trackId) return 0;
  reader.skip((flags & 1 ? 8 : 0) + (flags & 2 ? 4 : 0));
  const duration = flags & 8 ? reader.u32be() : usual;
  return fragment.all('trun').reduce((sum, run) => sum + runLength(run, duration), 0);
}

/** What the fragments of a file add to a track. Each `moof` is followed by its samples. */
export function fragmentsLength(boxes: readonly Box[], movie: Box, trackId: number): TrackLength {
  const defaults = movie.find('mvex')?.all('trex') ?? [];
  const rows = defaults.map((box) => box.versioned().reader).map((row) => [row.u32be(), row.u32be(), row.u32be()]);
  const usual = rows.find(([id]) => id === trackId)?.[2] ?? 0;
  const length = { stated: 0, found: 0 };
  boxes.forEach((box, index) => {
    if (box.type !== 'moof' || box.end > box.file.length) return;
    const added = box.all('traf').reduce((sum, fragment) => sum + fragmentLength(fragment, trackId, usual), 0);
    length.stated += added;
    if (boxes[index + 1]?.end <= box.file.length) length.found += added;
  });
  return length;
}
