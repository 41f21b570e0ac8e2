import type { Format } from '../core/index.js';
import { smafEvents, smafTree, summariseSmaf } from './describe.js';
import type { SmafDocument } from './document.js';
import { smafWithMetadata } from './info/edit-metadata.js';
import { isSmaf, readSmaf } from './read.js';
import { smafToSong } from './to-song/to-song.js';
import { writeSmaf } from './write.js';

/** Yamaha's Synthetic music Mobile Application Format (.mmf, .spf), for every chip from the MA-1 to the MA-7. */
export const smafFormat: Format<SmafDocument> = {
  name: 'smaf',
  recognises: isSmaf,
  read: readSmaf,
  write: writeSmaf,
  toSong: smafToSong,
  summarise: summariseSmaf,
  tree: smafTree,
  events: smafEvents,
  withMetadata: smafWithMetadata,
};
