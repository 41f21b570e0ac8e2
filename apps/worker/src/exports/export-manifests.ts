import {
  BYTE_ORDER_MARK,
  type CsvValue,
  forEachTextField,
  MANIFEST_FIELDS,
  type Offer,
  spreadsheetCsv,
  summaryOf,
  type ToneRecord,
} from '#catalog';
import type { TonePlaces } from './export-layout.js';
import type { ExportedTone } from './exported-tone.js';

/** The other fields give orders, which a tone does not keep. */
const CSV_FIELDS = MANIFEST_FIELDS.filter((field) => !['embargo', 'takedown', 'action'].includes(field));

export function exportedTone(tone: ToneRecord, places: TonePlaces, exact: boolean): ExportedTone {
  // Text that was found in the file is left for the import to find again, unless the manifest is for reading.
  const texts = exact ? tone.supplied : tone;
  const { tags, publication, provider, label, album, upc, versionTitle, explicit, offers, custom } = tone;
  return {
    ...places,
    name: tone.fileName,
    path: tone.path,
    sku: tone.sku,
    reading: tone.reading,
    fields: {
      ...forEachTextField((field) => texts[field] ?? null),
      ...{ tags, publication, provider, label, album, upc, versionTitle, explicit, custom },
      ...summaryOf(offers),
      offers,
    },
  };
}

/** At most, as CSV repeats a tone for each of its offers. */
export function manifestBytesOf(tone: ExportedTone, format: string): number {
  const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value)) + 2;
  return format === 'json'
    ? bytesOf(tone)
    : Math.max(bytesOf(tone), bytesOf(csvRowsOf(tone, Object.keys(tone.fields.custom!))));
}

function jsonManifest(tones: ExportedTone[]): string {
  return `{"carillonExport": 1, "tones": [\n${tones.map((tone) => JSON.stringify(tone)).join(',\n')}\n]}\n`;
}

/** A price with three decimals gets a fourth, or it could be read as thousands. */
function priceCell(price: unknown): string | null {
  return typeof price === 'number' ? String(price).replace(/\.\d{3}$/, '$&0') : null;
}

function csvRowsOf({ file, sku, fields, sideFiles, artwork }: ExportedTone, customNames: string[]): CsvValue[][] {
  const custom = new Map(Object.entries(fields.custom as Record<string, string>));
  const own = {
    ...{ ...fields, file, sku, artwork: artwork?.file, sideFiles: sideFiles.map((side) => side.file).join('|') },
    explicit: typeof fields.explicit === 'boolean' ? String(fields.explicit) : null,
  };
  const offers = (fields.offers as Offer[]).map((offer) => ({ ...offer, price: priceCell(offer.price) }));
  return (offers.length > 0 ? offers : [{ territories: 'None' }]).map((offer) => {
    const values = { ...own, ...offer } as Record<string, CsvValue | string[]>;
    const standard = CSV_FIELDS.map((field) => values[field]);
    return [
      ...standard.map((value) => (Array.isArray(value) ? value.join(';') : value)),
      ...customNames.map((name) => custom.get(name)),
    ];
  });
}

function csvManifest(tones: ExportedTone[]): string {
  const customNames = [...new Set(tones.flatMap((tone) => Object.keys(tone.fields.custom!)))];
  const header = [...CSV_FIELDS, ...customNames.map((name) => `custom.${name}`)];
  return BYTE_ORDER_MARK + spreadsheetCsv([header, ...tones.flatMap((tone) => csvRowsOf(tone, customNames))]);
}

export const MANIFEST_WRITERS = { json: jsonManifest, csv: csvManifest };
