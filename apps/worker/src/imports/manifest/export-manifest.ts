import { exportedToneSchema } from '../../exports/exported-tone.js';
import { ImportError } from '../import-error.js';
import { decodeManifest } from './decode-manifest.js';
import type { ManifestRow, ManifestTable } from './manifest-row.js';
import { parseJson } from './structured.js';

export function isExportManifest(bytes: Buffer): boolean {
  return /^\s*\{\s*"carillonExport"\s*:\s*1\s*,/.test(bytes.toString('utf8', 0, 100));
}

function rowOf(entry: unknown, number: number): ManifestRow {
  const parsed = exportedToneSchema.safeParse(entry);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    const problem = {
      code: 'import-invalid-value',
      message: `Row ${number}: in "${path.join('.')}", ${message}`,
    } as const;
    return { number, fields: {}, problem };
  }
  const { file, name, path, sku, sideFiles, artwork, reading, fields } = parsed.data;
  return {
    number,
    file,
    sku: sku ?? undefined,
    sideFiles: sideFiles.map((side) => side.file),
    artwork: artwork && { path: artwork.file },
    fields,
    exported: { name, path, artworkName: artwork?.name, sideNames: sideFiles.map((side) => side.name), reading },
  };
}

/** Reads the manifest of an export. Its values are taken as they are, with none of the tidying that a label's need. */
export function readExportManifest(file: string, bytes: Buffer): ManifestTable {
  const { text, encoding } = decodeManifest(bytes);
  const { tones } = parseJson(text) as { tones?: unknown };
  if (!Array.isArray(tones)) throw new ImportError('import-manifest-unreadable', 'The export has no list of tones');
  const rows = tones.map((entry, index) => rowOf(entry, index + 1));
  const notes = ['This is an export from Carillon, and is read exactly as written'];
  return { reading: { file, format: 'json', encoding, rows: rows.length, columns: [], notes }, rows };
}
