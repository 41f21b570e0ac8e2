import { BYTE_ORDER_MARK, MANIFEST_FIELDS, spreadsheetCsv, forEachTextField, type ToneRecord } from '#catalog';
import type { ExportedTone } from './exported-tone.js';

export function exportedTone(
  tone: ToneRecord,
  place: Pick<ExportedTone, 'file' | 'sideFiles'>,
  exact: boolean,
): ExportedTone {
  // Text that was found in the file is left for the import to find again, unless the manifest is for reading.
  const texts = exact ? tone.supplied : tone;
  return {
    file: place.file,
    name: tone.fileName,
    sku: tone.sku,
    sideFiles: place.sideFiles,
    reading: tone.reading,
    fields: {
      ...forEachTextField((field) => texts[field] ?? null),
      tags: tone.tags,
      price: tone.price,
      currency: tone.currency,
      territories: tone.territories,
      availableFrom: tone.availableFrom?.toISOString() ?? null,
      availableUntil: tone.availableUntil?.toISOString() ?? null,
      custom: tone.custom,
    },
  };
}

function jsonManifest(tones: ExportedTone[]): string {
  return `{"carillonExport": 1, "tones": [\n${tones.map((tone) => JSON.stringify(tone)).join(',\n')}\n]}\n`;
}

/** A price with three decimals gets a fourth, or it could be read as thousands. */
function priceCell(price: unknown): string | null {
  return typeof price === 'number' ? String(price).replace(/\.\d{3}$/, '$&0') : null;
}

function csvManifest(tones: ExportedTone[]): string {
  const customOf = (tone: ExportedTone): Map<string, string> =>
    new Map(Object.entries(tone.fields.custom as Record<string, string>));
  const customNames = [...new Set(tones.flatMap((tone) => [...customOf(tone).keys()]))];
  const rows = tones.map((tone) => {
    const { file, sku, fields, sideFiles } = tone;
    const sides = sideFiles.map((side) => side.file).join('|');
    const values = { ...fields, file, sku, price: priceCell(fields.price), sideFiles: sides };
    const standard = MANIFEST_FIELDS.map((field) => (values as Record<string, string | string[] | null>)[field]);
    const custom = customOf(tone);
    return [
      ...standard.map((value) => (Array.isArray(value) ? value.join(';') : value)),
      ...customNames.map((name) => custom.get(name)),
    ];
  });
  return (
    BYTE_ORDER_MARK + spreadsheetCsv([[...MANIFEST_FIELDS, ...customNames.map((name) => `custom.${name}`)], ...rows])
  );
}

export const MANIFEST_WRITERS = { json: jsonManifest, csv: csvManifest };
