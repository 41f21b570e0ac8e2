import { bufferSource, readZipDirectory, unpackEntry } from '#archives';
import type { ReadingOptions } from '#catalog';
import { CarillonError } from '#formats';
import type { ManifestTable } from './manifest-row.js';
import { NoKeyColumnError, readManifest } from './read-manifest.js';

export interface ManifestRequest {
  name: string;
  bytes: Uint8Array;
  options: ReadingOptions;
  maxManifestBytes: number;
}

/** A manifest's tables, or why a file has none. `resemblesManifest` if it was probably meant as one all the same. */
export type ManifestResult =
  | { tables: ManifestTable[] }
  | { error: { code: string; message: string }; resemblesManifest: boolean; statesRights?: boolean };

/** A workbook's XML is several times the size of the same table as text. */
const WORKBOOK_EXPANSION = 4;

/** A workbook is itself a ZIP. Its parts are measured first, because the workbook library would unpack any amount. */
async function checkWorkbookSize(bytes: Buffer, maxUnpackedBytes: number): Promise<void> {
  const source = bufferSource(bytes);
  for (const { location } of await readZipDirectory(source, { maxEntries: 10_000, maxUnpackedBytes })) {
    await unpackEntry(source, location, maxUnpackedBytes);
  }
}

/** Reads a manifest into plain data that can leave a thread. */
export async function manifestTask(request: ManifestRequest): Promise<ManifestResult> {
  const bytes = Buffer.from(request.bytes.buffer, request.bytes.byteOffset, request.bytes.length);
  try {
    const isZip = bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
    if (isZip) await checkWorkbookSize(bytes, request.maxManifestBytes * WORKBOOK_EXPANSION);
    return { tables: await readManifest(request.name, bytes, request.options) };
  } catch (error) {
    if (!(error instanceof CarillonError)) throw error;
    const { code, message } = error as CarillonError;
    return {
      error: { code, message },
      resemblesManifest: !(error instanceof NoKeyColumnError) || error.resemblesManifest,
      statesRights: error instanceof NoKeyColumnError && error.statesRights,
    };
  }
}
