import {
  Clock,
  decodeExclusive,
  decodeMeta,
  decodeShortMessage,
  type Exclusive,
  type MetaEvent,
  MidiStatus,
  type ShortMessage,
  type SmfDocument,
  smfPayloadOf,
  smfTracks,
  type Song,
} from '#formats';
import type { Place } from '../finding-log.js';

const META = 0xff;

/** An event as the file stores it, which is what a profile's rules are about. */
export interface StoredEvent {
  tick: number;
  message: ShortMessage | MetaEvent | Exclusive | { type: 'escape' };
  where: () => Place;
}

export function secondsAt(clock: Clock, tick: number): string {
  return `${(clock.msAt(tick) / 1000).toFixed(3)} s`;
}

export function messageAt({ events }: SmfDocument, row: number): StoredEvent['message'] {
  const status = events.status[row];
  if (status === META) return decodeMeta(events.data1[row], smfPayloadOf(events, row));
  if (status === MidiStatus.EndOfExclusive) return { type: 'escape' };
  if (status !== MidiStatus.Exclusive) return decodeShortMessage(status, events.data1[row], events.data2[row]);
  const packet = smfPayloadOf(events, row);
  return decodeExclusive(packet.at(-1) === MidiStatus.EndOfExclusive ? packet.subarray(0, -1) : packet);
}

/** The events of all tracks, decoded, in playing order. */
export function* storedEvents(document: SmfDocument, song: Song): Generator<StoredEvent> {
  const { events } = document;
  const clock = new Clock(song.timing);
  const tracks = smfTracks(document);
  const rows = tracks.flatMap(({ firstRow, endRow }) =>
    Array.from({ length: endRow - firstRow }, (_, at) => firstRow + at),
  );
  for (const row of rows.sort((a, b) => events.tick[a] - events.tick[b])) {
    const [tick, status] = [events.tick[row], events.status[row]];
    const where = (): Place => {
      const channel = status < MidiStatus.Exclusive ? `, channel ${(status & 0x0f) + 1}` : '';
      const track = tracks.findIndex(({ endRow }) => row < endRow) + 1;
      return { offset: events.offset[row], place: `track ${track}${channel}, ${secondsAt(clock, tick)}` };
    };
    yield { tick, message: messageAt(document, row), where };
  }
}

/** The first event at or after a tick, for a finding that concerns a moment. */
export function placeAt(document: SmfDocument, song: Song, tick: number): Place {
  const { events } = document;
  const row = events.tick.subarray(0, events.length).indexOf(tick);
  return { offset: events.offset[row] ?? document.header.offset, place: secondsAt(new Clock(song.timing), tick) };
}

export function headerOf({ header }: SmfDocument): Place {
  return { offset: header.offset, place: 'the header chunk' };
}
