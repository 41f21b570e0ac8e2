import type { Failure, ManifestReading, Reading, ReleaseMessage, ToneFields } from '#catalog';
import type { HashSum } from '../hash-sums.js';

/** A right that was not understood. `term` is the header or element that the option `columns` would name. */
export interface Doubt {
  term: string;
  message: string;
}

export interface NamedFile {
  path: string;
  hash?: HashSum;
}

/** The columns by which a release's tone may have been keyed, here or in another delivery. */
export interface RowKeys {
  isrc: string;
  catalogNumber?: string;
}

/** One row of a manifest, understood. With a `problem` it is reported and not imported. */
export interface ManifestRow {
  number: number;
  file?: string;
  /** The files of one recording, best first. An update may name them without sending them. */
  alternatives?: NamedFile[];
  sku?: string;
  keys?: RowKeys;
  sideFiles?: string[];
  artwork?: NamedFile | null;
  /** A field is absent when there is no such column, and null when the cell is empty. */
  fields: ToneFields;
  /** `deliver` is said outright, and so ends an earlier takedown. */
  action?: 'deliver' | 'takedown';
  doubts?: Doubt[];
  notes?: string[];
  /** What only Carillon's own manifest says: the files' names in the catalog, and how the tone is read. */
  exported?: { name: string | null; path?: string | null; sideNames: string[]; artworkName?: string; reading: Reading };
  problem?: Failure;
}

/** One table of a manifest: how it was understood, and its rows. */
export interface ManifestTable {
  reading: ManifestReading;
  rows: ManifestRow[];
  statesRights?: boolean;
  /** Of a DDEX message. */
  message?: ReleaseMessage;
}
