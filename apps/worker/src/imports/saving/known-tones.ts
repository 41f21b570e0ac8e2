import type { ToneRecord } from '#catalog';
import type { BatchItem } from '../unpack-batch.js';

/** The tones that the items of a batch can mean, and which of them each does. */
export class KnownTones {
  constructor(
    private readonly tones: ToneRecord[],
    /** Whether a tone is a draft only because no row named its file. */
    private readonly isUnnamed: (tone: ToneRecord) => boolean,
  ) {}

  byId(id: string | undefined): ToneRecord | undefined {
    return this.tones.find((tone) => tone.id === id);
  }

  /** The tone that the catalog itself would give the draft to. */
  namesake({ draft: { sku, file, fields } }: BatchItem): ToneRecord | undefined {
    const namesakes = this.tones.filter((tone) =>
      sku ? tone.sku === sku : !tone.sku && tone.sha256 === file?.sha256 && tone.fileName === file.name,
    );
    const own = namesakes.findLast((tone) => tone.provider === (fields.provider ?? null));
    return own ?? namesakes.find((tone) => !tone.provider && tone.sha256 === file?.sha256);
  }

  /** Points the item's draft at its tone, where the sku alone would miss it or hit another. */
  aim(item: BatchItem): ToneRecord | undefined {
    const { draft, work } = item;
    const found = this.byId(work.toneId) ?? this.byKeys(item);
    if (found) {
      Object.assign(draft, { id: found.id, sku: undefined });
      return found;
    }
    // A catalog number that another recording has is the release's, and no key.
    const rival = work.keys && draft.file && this.namesake(item);
    if (rival?.isrc && rival.sha256 !== draft.file?.sha256) draft.sku = work.keys?.isrc;
    const namesake = this.namesake(item);
    const adopted = namesake ? undefined : this.withoutSku(item);
    draft.id = adopted?.id;
    return namesake ?? adopted;
  }

  /** One delivery may be keyed by ISRC, and the next, in which the catalog numbers happen to differ, by those. */
  private byKeys({ work: { keys }, draft }: BatchItem): ToneRecord | undefined {
    if (!keys) return undefined;
    const own = this.tones.filter((tone) => tone.provider === (draft.fields.provider ?? null));
    const alike = own.filter((tone) => tone.isrc === keys.isrc);
    return (
      alike.find((tone) => tone.sku === keys.catalogNumber) ??
      own.find((tone) => tone.sku === keys.isrc) ??
      (!draft.file && draft.sku === keys.isrc && alike.length === 1 ? alike[0] : undefined)
    );
  }

  /** The same file, from a delivery whose row missed it or had no key. */
  private withoutSku({ work, draft: { sku, file, fields } }: BatchItem): ToneRecord | undefined {
    if (!sku || !file) return undefined;
    const index = this.tones.findIndex(
      (tone) =>
        !tone.sku &&
        tone.sha256 === file.sha256 &&
        (tone.provider ?? fields.provider) === fields.provider &&
        (this.isUnnamed(tone) || (work.keys !== undefined && tone.fileName === file.name)),
    );
    // Two rows may name one file, and only one of them can have its tone.
    return index < 0 ? undefined : this.tones.splice(index, 1)[0];
  }
}
