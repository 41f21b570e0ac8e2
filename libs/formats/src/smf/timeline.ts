import { type SmfDocument, type SmfTrack, smfTracks } from './document.js';

/** The events of all tracks in the order in which they are played. */
export interface Timeline {
  tracks: SmfTrack[];
  /** Rows of the document's events. At one tick, earlier tracks come first. */
  order: Uint32Array;
  /** By row: its tick in the song, which in format 2 counts on through the tracks, and its index in `tracks`. */
  tick: Float64Array;
  track: Uint32Array;
  /** Where each track starts: 0, but for format 2. */
  trackStarts: number[];
  endTick: number;
}

function mergeRuns(from: Uint32Array, to: Uint32Array, bounds: readonly number[], tick: Float64Array): void {
  const [start, middle, end = middle] = bounds;
  for (let left = start, right = middle, at = start; at < end; at++) {
    const takesLeft = right === end || (left < middle && tick[from[left]] <= tick[from[right]]);
    to[at] = takesLeft ? from[left++] : from[right++];
  }
}

/** Each track is in order already, so merging them in pairs beats a sort. `bounds` are where they start and end. */
function mergeTracks(rows: Uint32Array, bounds: readonly number[], tick: Float64Array): Uint32Array {
  if (bounds.length <= 2) return rows;
  const merged = new Uint32Array(rows.length);
  for (let run = 0; run < bounds.length - 1; run += 2) mergeRuns(rows, merged, bounds.slice(run, run + 3), tick);
  const fewer = bounds.filter((_, index) => index % 2 === 0 || index === bounds.length - 1);
  return mergeTracks(merged, fewer, tick);
}

export function timelineOf(document: SmfDocument): Timeline {
  const { events } = document;
  const tracks = smfTracks(document);
  const inSequence = document.header.format === 2;
  const tick = new Float64Array(events.tick.subarray(0, events.length));
  const track = new Uint32Array(events.length);
  const rows = new Uint32Array(events.length);
  const [bounds, trackStarts] = [[0], [] as number[]];
  let [count, endTick] = [0, 0];
  tracks.forEach(({ firstRow, endRow }, index) => {
    trackStarts.push(inSequence ? endTick : 0);
    for (let row = firstRow; row < endRow; row++) {
      rows[count++] = row;
      if (inSequence) tick[row] += endTick;
    }
    track.fill(index, firstRow, endRow);
    bounds.push(count);
    if (endRow > firstRow) endTick = Math.max(endTick, tick[endRow - 1]);
  });
  return { tracks, order: mergeTracks(rows.subarray(0, count), bounds, tick), tick, track, trackStarts, endTick };
}
