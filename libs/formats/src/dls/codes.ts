import type { CodeTable } from '../core/index.js';

export const DLS_DIAGNOSTICS = {
  'dls-count': 'A DLS header counts more or fewer instruments or regions than there are.',
  'dls-chunk-unreadable': 'A DLS instrument, region or articulation lacks a chunk, or has one that is too short.',
  'dls-wave-unusable': 'A DLS wave is broken or in a coding that is not supported, so its regions are silent.',
  'dls-wave-missing': 'A DLS region links to a wave that is not in the pool.',
  'dls-pool-table': 'The DLS pool table is missing or points between waves, so waves are taken in their order.',
  'dls-loop': 'A DLS loop passes the end of its wave, and is shortened.',
  'dls-connection-ignored': 'A DLS connection has a source or a destination that has no effect here.',
  'dls-condition': 'A conditional chunk rules out part of a DLS bank, or cannot be evaluated.',
} as const satisfies CodeTable;

export const DLS_LOSSES = {
  'dls-modulator-dropped': 'A modulation has no connection in the DLS level being written.',
  'dls-articulation-shared': 'DLS Level 1 gives all regions of a melodic instrument the articulation of the first.',
} as const satisfies CodeTable;
