import { dataLengthOf, Status } from '../midi/messages.js';
import { isPacket, META } from './document.js';
import { MetaType } from './meta.js';

const LONGEST_QUANTITY = 4;

/**
 * Where the music ends that follows an End of Track at `start`; `start` itself if there is none. What follows is often
 * padding or an editor's old buffer, so it counts only if it has notes and is faultless up to an end of its own.
 */
export function endOfLaterMusic(bytes: Uint8Array, start: number, limit: number, runningStatus: number): number {
  let [at, end, status, hasNotes] = [start, start, runningStatus, false];
  const quantity = (): number => {
    let value = 0;
    for (let size = 0; size < LONGEST_QUANTITY && at < limit; size++) {
      value = value * 128 + (bytes[at] & 0x7f);
      if (bytes[at++] < 0x80) return value;
    }
    return Infinity;
  };
  while (at < limit && quantity() < Infinity) {
    const first = bytes[at];
    if (first === META || isPacket(first)) {
      const isEnd = first === META && bytes[at + 1] === MetaType.EndOfTrack;
      at += first === META ? 2 : 1;
      const length = quantity();
      at += length;
      if (isEnd && hasNotes && at <= limit) end = at;
      continue;
    }
    if (first >= 0x80) status = bytes[at++];
    const data = bytes.subarray(at, (at += dataLengthOf(status)));
    if (status === 0 || status >= Status.Exclusive || data.some((byte) => byte >= 0x80)) break;
    hasNotes ||= (status & 0xf0) === Status.NoteOn && data[1] > 0;
    if (hasNotes && at === limit) end = at;
  }
  return end;
}
