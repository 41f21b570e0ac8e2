import type { SmfChunk, SmfDocument } from '../smf/index.js';
import type { XmfMetaDatum, XmfNode } from './document.js';
import { binaryDatum, binaryValue } from './fields.js';

/** A custom field: the preamble after its length, and then the place that each stored chunk came from. */
const LAYOUT_FIELD = 'Original SMF Layout';

function isTrack(chunk: SmfChunk): boolean {
  return chunk.kind === 'events' && chunk.id === 'MTrk';
}

/**
 * Many players want an SMF to be its header and then its tracks. Whatever comes before or between them is moved out of
 * their way, with a note from which `withOriginalLayout` puts it back.
 */
export function withTracksFirst(smf: SmfDocument): { smf: SmfDocument; notes: XmfMetaDatum[] } {
  const places = [...smf.chunks.keys()];
  // Junk has no length of its own, so two pieces of it would be read as one.
  if (smf.chunks.slice(0, -1).every(({ kind }) => kind !== 'junk')) {
    places.sort((a, b) => Number(isTrack(smf.chunks[b])) - Number(isTrack(smf.chunks[a])));
  }
  if (smf.preamble.length === 0 && places.every((place, index) => place === index)) return { smf, notes: [] };
  const note = binaryDatum(LAYOUT_FIELD, (writer) => {
    writer.block((preamble) => preamble.bytes.bytes(smf.preamble));
    for (const place of places) writer.vlq(place);
  });
  return {
    smf: { ...smf, preamble: new Uint8Array(), chunks: places.map((place) => smf.chunks[place]) },
    notes: [note],
  };
}

/** The SMF of a node as it was before `withTracksFirst`. */
export function withOriginalLayout(smf: SmfDocument, node: XmfNode): SmfDocument {
  const note = node.metaData.find(({ field }) => field === LAYOUT_FIELD);
  const restored = binaryValue(note, (reader) => {
    const preamble = reader.block().bytes.data;
    const placed = smf.chunks.map((chunk) => ({ chunk, place: reader.vlq() }));
    return { ...smf, preamble, chunks: placed.sort((a, b) => a.place - b.place).map(({ chunk }) => chunk) };
  });
  const [before, after] = [smf, restored ?? smf].map(({ chunks }) => chunks.filter(isTrack));
  return restored && after.every((track, index) => track === before[index]) ? restored : smf;
}
