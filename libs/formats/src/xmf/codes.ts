import type { CodeTable } from '../core/index.js';

export const XMF_DIAGNOSTICS = {
  'xmf-version': 'The XMF version is none of 1.00, 1.01 and 2.00.',
  'xmf-length': 'A length, a count or the end of the tree in an XMF file is not what it states.',
  'xmf-stray-bytes': 'Bytes in or after an XMF file belong to no node and no resource.',
  'xmf-node-unreadable': 'An XMF node is broken, so it and the rest of its folder are left out.',
  'xmf-meta-data': 'An XMF meta-data item or the table of meta-data types is broken.',
  'xmf-overlap': 'Blocks that XMF nodes refer to overlap each other or the tree.',
  'xmf-packed-data': 'A zlib stream is damaged, or unpacks to another size than its node states.',
  'xmf-resource-unusable': 'A bank or a sequence in an XMF file is broken, or packed in an unknown way.',
  'xmf-reference-missing': 'An XMF node refers to something that is neither in the file nor supplied with it.',
  'xmf-autostart': 'Autostart names no SMF in the file, so the first one is played.',
} as const satisfies CodeTable;
