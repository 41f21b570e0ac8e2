import type { Format } from '../core/format.js';
import { smfEventList, smfTree, summariseSmf } from './describe.js';
import type { SmfDocument } from './document.js';
import { smfWithMetadata } from './edit-metadata.js';
import { findSmfHeader, readSmf } from './read.js';
import { smfToSong } from './to-song/smf-to-song.js';
import { writeSmf } from './write.js';

/** Standard MIDI Files, with SP-MIDI, XF and .kar, which are SMFs too. */
export const smfFormat: Required<Format<SmfDocument>> = {
  name: 'smf',
  recognises: (bytes) => findSmfHeader(bytes) >= 0,
  read: readSmf,
  write: writeSmf,
  toSong: smfToSong,
  summarise: summariseSmf,
  tree: smfTree,
  events: smfEventList,
  withMetadata: smfWithMetadata,
};
