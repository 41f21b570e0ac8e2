import { tagAt } from '../../core/byte-reader.js';
import { CHANNELS_PER_PORT, Status } from '../../midi/messages.js';
import type { StreamMessage } from '../../midi/stream.js';
import type { SmfContext } from '../codes.js';
import { isMeta, META, payloadOf, type SmfDocument, type SmfEvents, type SmfTrack } from '../document.js';
import { decodeMeta, MetaType, type PatchType } from '../meta.js';
import type { Timeline } from '../timeline.js';

const MAX_PORTS = 256;

/** A channel that has notes, and so becomes a part. */
export interface Route {
  /** Ports that have notes are numbered from 0, without gaps. */
  port: number;
  channel: number;
  /** The track of its first note. */
  track: number;
  /** False where a patch-type prefix keeps the track away from the file's own bank. */
  usesBanks: boolean;
  /** For each key, note-ons less note-offs. */
  unendedNotes: Int32Array;
}

/** Where the events of a file go. */
export interface Routing {
  routes: Route[];
  hasPatchPrefix: boolean;
  /** The index in `routes` for a channel message in a row, or -1 if that channel never plays. */
  partOf(row: number, channel: number): number;
  /** The port for an exclusive in a row. One sent to a port without notes is meant for the first. */
  portOf(row: number): number;
}

/** By row, the port that its track has named so far: by number or, in a file without numbers, by device name. */
export function portsByRow({ events }: SmfDocument, tracks: readonly SmfTrack[]): Uint8Array {
  const ports = new Uint8Array(events.length);
  const devices = new Map<string, number>();
  const isNumbered = events.status.some((_, row) => isMeta(events, row, MetaType.Port));
  const portNamedIn = (row: number): number | undefined => {
    if (events.data1[row] !== (isNumbered ? MetaType.Port : MetaType.DeviceName)) return undefined;
    if (isNumbered) return payloadOf(events, row).at(0);
    const name = tagAt(payloadOf(events, row), 0, 64);
    if (!devices.has(name) && devices.size < MAX_PORTS) devices.set(name, devices.size);
    return devices.get(name);
  };
  for (const { firstRow, endRow } of tracks) {
    for (let row = firstRow, port = 0; row < endRow; row++) {
      if (events.status[row] === META) port = portNamedIn(row) ?? port;
      ports[row] = port;
    }
  }
  return ports;
}

/** RP-031 3.1: the prefix counts only as the first message. Names and the like may stand before it. */
function patchTypeOf(events: SmfEvents, { firstRow, endRow }: SmfTrack, context: SmfContext): PatchType | undefined {
  let patchType: PatchType | undefined;
  for (let row = firstRow, isFirst = true; row < endRow; row++) {
    isFirst &&= events.status[row] === META && events.tick[row] === 0 && !patchType;
    if (!isMeta(events, row, MetaType.PatchTypePrefix)) continue;
    const meta = decodeMeta(MetaType.PatchTypePrefix, payloadOf(events, row));
    if (isFirst && meta.type === 'patchTypePrefix') patchType = meta.patchType;
    else context.diagnostics.report('warning', 'smf-late-patch-prefix', events.offset[row], 'A prefix is ignored');
  }
  return patchType;
}

/** Finds the channels that play. With patch-type prefixes, the GM and the DLS synthesizer each have their own 16. */
export function routeEvents(
  document: SmfDocument,
  timeline: Timeline,
  packets: ReadonlyMap<number, StreamMessage[]>,
  hasBanks: boolean,
  context: SmfContext,
): Routing {
  const { events } = document;
  const ports = portsByRow(document, timeline.tracks);
  const patchTypes = timeline.tracks.map((track) => patchTypeOf(events, track, context));
  const hasPatchPrefix = patchTypes.some(Boolean);
  const usesBanks = patchTypes.map((type) => !hasBanks || !hasPatchPrefix || type === 'dls');
  const slotOf = (row: number, channel: number): number =>
    (ports[row] * CHANNELS_PER_PORT + channel) * 2 + Number(usesBanks[timeline.track[row]]);

  const found = new Map<number, Route>();
  const countNote = (row: number, status: number, key: number, velocity: number): void => {
    if (status >= Status.KeyPressure) return;
    const [channel, isOn] = [status & 0x0f, status >= Status.NoteOn && velocity > 0];
    let route = found.get(slotOf(row, channel));
    if (!route && isOn) {
      const track = timeline.track[row];
      route = { port: ports[row], channel, track, usesBanks: usesBanks[track], unendedNotes: new Int32Array(128) };
      found.set(slotOf(row, channel), route);
    }
    if (route) route.unendedNotes[key & 0x7f] += isOn ? 1 : -1;
  };
  for (const row of timeline.order) {
    countNote(row, events.status[row], events.data1[row], events.data2[row]);
    if (events.status[row] !== Status.EndOfExclusive) continue;
    for (const sent of packets.get(row) ?? []) {
      if (sent.kind === 'short') countNote(row, sent.status, sent.data1, sent.data2);
    }
  }

  const slots = [...found].sort(([a], [b]) => a - b);
  const usedPorts = [...new Set(slots.map(([, { port }]) => port))];
  const parts = new Int16Array(((usedPorts.at(-1) ?? 0) + 1) * CHANNELS_PER_PORT * 2).fill(-1);
  slots.forEach(([slot], part) => (parts[slot] = part));
  return {
    routes: slots.map(([, route]) => ({ ...route, port: usedPorts.indexOf(route.port) })),
    hasPatchPrefix,
    partOf: (row, channel) => parts[slotOf(row, channel)] ?? -1,
    portOf: (row) => Math.max(0, usedPorts.indexOf(ports[row])),
  };
}
