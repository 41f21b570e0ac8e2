import type { LossLog } from '../reports/reports.js';
import { Status } from '../midi/messages.js';
import type { SmfLosses } from './codes.js';
import { isMeta, isNoteOn, META, type SmfDocument, smfTracks } from './document.js';
import { assembleSmf, TrackDraft } from './draft.js';
import { MetaType } from './meta.js';
import { portsByRow } from './to-song/routing.js';

/** Meta events that describe the track that they stand in. */
const OF_TRACK: readonly number[] = [
  MetaType.SequenceNumber,
  MetaType.TrackName,
  MetaType.Port,
  MetaType.DeviceName,
  MetaType.PatchTypePrefix,
];

function usesOnePort(document: SmfDocument): boolean {
  const ports = portsByRow(document, smfTracks(document));
  return new Set(ports.filter((_, row) => isNoteOn(document.events, row))).size <= 1;
}

function merged(document: SmfDocument, losses: SmfLosses): TrackDraft[] {
  const { events } = document;
  const draft = new TrackDraft();
  smfTracks(document).forEach(({ firstRow, endRow }, index) => {
    for (let row = firstRow; row < endRow; row++) {
      const isOfTrack = index > 0 && events.status[row] === META && OF_TRACK.includes(events.data1[row]);
      if (!isOfTrack) draft.copy(events, row);
      else if (isMeta(events, row, MetaType.TrackName)) losses.add('track-names-dropped', 'Track names were dropped');
    }
  });
  return [draft];
}

function splitByChannel(document: SmfDocument): TrackDraft[] {
  const { events } = document;
  const [{ firstRow, endRow }] = smfTracks(document);
  const conductor = new TrackDraft();
  const channels = new Map<number, TrackDraft>();
  const routing: number[] = [];
  const trackFor = (channel: number): TrackDraft => {
    const track = channels.get(channel) ?? new TrackDraft();
    if (!channels.has(channel)) for (const row of routing) track.copy(events, row);
    channels.set(channel, track);
    return track;
  };
  for (let row = firstRow; row < endRow; row++) {
    if (isMeta(events, row, MetaType.Port) || isMeta(events, row, MetaType.PatchTypePrefix)) routing.push(row);
    (events.status[row] < Status.Exclusive ? trackFor(events.status[row] & 0x0f) : conductor).copy(events, row);
  }
  return [conductor, ...[...channels].sort(([a], [b]) => a - b).map(([, track]) => track)];
}

function copied(document: SmfDocument, id: 'MTrk' | 'XFIH' | 'XFKM'): TrackDraft[] {
  return document.chunks.flatMap((chunk) => {
    if (chunk.kind !== 'events' || chunk.id !== id) return [];
    const draft = new TrackDraft(id);
    for (let row = chunk.firstRow; row < chunk.endRow; row++) draft.copy(document.events, row);
    return [draft];
  });
}

/**
 * The same events in format 0 or 1, with the junk left out. Undefined where moving events is not enough: for
 * sequences in format 2, and for several ports in one track.
 */
export function rearrangeSmf(document: SmfDocument, format: 0 | 1, losses: LossLog): SmfDocument | undefined {
  const hasManyTracks = smfTracks(document).length > 1;
  if (document.header.format === 2 && hasManyTracks) return undefined;
  const keepsTracks = format === 1 && hasManyTracks;
  if (!keepsTracks && !usesOnePort(document)) return undefined;
  const tracks = keepsTracks
    ? copied(document, 'MTrk')
    : format === 0
      ? merged(document, losses)
      : splitByChannel(document);
  const aliens = document.chunks.filter((chunk) => chunk.kind === 'alien');
  const parts = [...tracks, ...copied(document, 'XFIH'), ...copied(document, 'XFKM'), ...aliens];
  return { ...assembleSmf(format, document.header.division, parts), encoding: document.encoding };
}
