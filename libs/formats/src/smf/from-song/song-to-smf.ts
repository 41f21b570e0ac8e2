import { LossLog } from '../../reports/reports.js';
import { CHANNELS_PER_PORT } from '../../midi/messages.js';
import { EventKind } from '../../song/events.js';
import { translateLevels } from '../../song/transforms/levels.js';
import { instrumentsByRow } from '../../song/notes.js';
import type { Song } from '../../song/song.js';
import { withoutLegato, withPitchBends } from '../../song/transforms/bends.js';
import type { SmfLosses } from '../codes.js';
import type { SmfDocument } from '../document.js';
import { assembleSmf, TrackDraft } from '../draft.js';
import { assignChannels } from './channels.js';
import { writeConductor } from './conductor.js';
import { utf8 } from './heading.js';
import { type BakedSounds, PerformanceWriter } from './performance.js';

const MAX_PORTS = 128;

/** How `songToSmf` lays out a song. */
export interface SmfWriteOptions {
  /** 1, the default, has a conductor track and a track for each part. */
  format?: 0 | 1;
  baked?: BakedSounds;
  /** Start each track with an XMF patch-type prefix. */
  patchPrefix?: boolean;
  /** Use no more than 16 channels, as format 0 always does. */
  singlePort?: boolean;
  /** Add XF's version ID and information headers, and write lyrics as its karaoke messages. */
  xf?: boolean;
}

/** The notes that each part will have in the file, and the parts that play baked sounds. */
function surveyParts(song: Song, baked: BakedSounds | undefined, losses: SmfLosses): [number[], Set<number>] {
  const { kind, part } = song.events;
  const instruments = instrumentsByRow(song);
  const [weights, bakedParts] = [song.parts.map(() => 0), new Set<number>()];
  let [clips, speech] = [0, 0];
  for (let row = 0; row < kind.length; row++) {
    if (kind[row] === EventKind.Clip) clips++;
    if (kind[row] !== EventKind.Note) continue;
    if (baked?.instruments.has(instruments[row])) bakedParts.add(part[row]);
    if (song.instruments[instruments[row]].role === 'speech') speech++;
    else weights[part[row]]++;
  }
  losses.add('clips-dropped', 'Recorded audio was dropped, as an SMF cannot hold it', clips);
  losses.add('speech-dropped', 'Notes of the speech synthesizer were dropped', speech);
  return [weights, bakedParts];
}

/** A song as an SMF document, which `writeSmf` turns into bytes. */
export function songToSmf(source: Song, options: SmfWriteOptions = {}, losses: SmfLosses = new LossLog()): SmfDocument {
  const { format = 1, baked, patchPrefix = false, singlePort = false, xf = false } = options;
  const song = withPitchBends(withoutLegato(translateLevels(source, 'gm', losses), losses), losses);
  const [weights, bakedParts] = surveyParts(song, baked, losses);
  const slots = assignChannels(song.parts, weights, format === 0 || singlePort ? 1 : MAX_PORTS);
  const unplaced = weights.filter((weight) => weight > 0).length - slots.size;
  losses.add('channels-exceeded', 'Parts were dropped, as no channel was left for them', unplaced);

  const portOf = (slot: number): number => Math.floor(slot / CHANNELS_PER_PORT);
  const portCount = 1 + Math.max(0, ...[...slots.values()].map(portOf));
  const openTrack = (port: number, usesBank: boolean): TrackDraft => {
    const track = new TrackDraft();
    if (patchPrefix) track.meta(0, { type: 'patchTypePrefix', patchType: usesBank ? 'dls' : 'gm1' });
    if (portCount > 1) track.meta(0, { type: 'port', port });
    return track;
  };
  const portTracks = Array.from({ length: portCount }, (_, port) => openTrack(port, bakedParts.size > 0));
  const partTracks = new Map<number, TrackDraft>();
  for (const [part, slot] of format === 0 ? [] : [...slots].sort(([, a], [, b]) => a - b)) {
    const [track, { name }] = [openTrack(portOf(slot), bakedParts.has(part)), song.parts[part]];
    if (name) track.meta(0, { type: 'trackName', data: utf8(name) });
    partTracks.set(part, track);
  }

  const [conductor] = portTracks;
  writeConductor(song, slots, conductor, xf, losses);
  const trackOf = (part: number): TrackDraft => partTracks.get(part) ?? conductor;
  new PerformanceWriter(song, { slots, trackOf, portTracks }, options, losses).write();
  return assembleSmf(format, { ticksPerQuarter: song.timing.ticksPerQuarter }, [...portTracks, ...partTracks.values()]);
}
