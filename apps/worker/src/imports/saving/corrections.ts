import {
  differ,
  type Offer,
  OFFER_FIELDS,
  OPEN_OFFER,
  type ToneDraft,
  type ToneFields,
  type ToneRecord,
} from '#catalog';
import { completed, splitOffer } from '../manifest/offers.js';
import type { ItemWork } from '../planning/items-of-plan.js';
import type { Earlier } from '../planning/replan.js';
import type { BatchItem } from '../unpack-batch.js';

export const RIGHTS: readonly string[] = [...OFFER_FIELDS, 'offers'];
const LISTS = ['tags', 'territories', 'excludedTerritories'];

type Values = Record<string, unknown>;

/** A row's rights as whole offers. */
function offersOf(fields: ToneFields, base: Offer[]): Offer[] {
  return (fields.offers ?? [splitOffer(fields)[0] ?? {}]).map((offer) => completed(offer, base));
}

/** Whether the new reading says nothing of a field that the earlier one set, or is about another tone. */
export function withdrawsSomething({ work: before }: Earlier, work: ItemWork): boolean {
  if (!before) return false;
  const namesOf = ({ fields: { custom = {}, ...fields } }: ItemWork): string[] => [
    ...Object.keys(fields),
    ...Object.keys(custom).map((name) => `custom.${name}`),
  ];
  const kept = namesOf(work);
  const isOther = before.sku !== work.sku || before.fields.provider !== work.fields.provider;
  return isOther || before.action !== work.action || namesOf(before).some((name) => !kept.includes(name));
}

/** Only what a new reading changes, and of that only what nobody has edited since. */
export class Correction {
  /** The fields that were left as they have been edited. */
  readonly spared: string[] = [];
  private readonly before: ItemWork;

  constructor(
    private readonly item: BatchItem,
    private readonly earlier: Earlier,
    private readonly tone: ToneRecord,
    private readonly edited: string[],
  ) {
    this.before = earlier.work ?? { fields: {} };
  }

  draft(): ToneDraft {
    const { work, draft } = this.item;
    const filesOf = ({ file, sideFiles }: ItemWork): unknown => [file?.location, sideFiles];
    const sendsFile = (this.earlier.failed || differ(filesOf(this.before), filesOf(work))) && this.mayChange('file');
    const sendsArtwork = differ(this.before.artwork, work.artwork) && this.mayChange('artwork');
    return {
      ...(sendsFile && { file: draft.file, sideFiles: draft.sideFiles, reading: draft.reading }),
      id: this.tone.id,
      sku: this.before.sku !== work.sku && this.mayChange('sku') ? (draft.sku ?? null) : undefined,
      artwork: sendsArtwork ? (draft.artwork ?? null) : undefined,
      unchecked: draft.unchecked,
      fields: { ...this.plainFields(), ...this.offers(), custom: this.custom() },
    };
  }

  private get hasOffers(): boolean {
    return (this.before.fields.offers ?? this.item.work.fields.offers) !== undefined || this.tone.offers.length !== 1;
  }

  private mayChange(field: string, editedAs: readonly string[] = [field]): boolean {
    const isEdited = editedAs.some((name) => this.edited.includes(name));
    if (isEdited) this.spared.push(field);
    return !isEdited;
  }

  private plainFields(): ToneFields {
    const [before, now] = [this.before.fields as Values, this.item.work.fields as Values];
    const isMade = this.earlier.action === 'created';
    const names = Object.keys(isMade ? { ...before, ...now } : now)
      .filter((name) => name !== 'custom' && !(this.hasOffers && RIGHTS.includes(name)))
      .filter((name) => differ(before[name], now[name]) && (name !== 'publication' || name in now))
      .filter((name) => this.mayChange(name));
    const values = this.item.draft.fields as Values;
    return Object.fromEntries(names.map((name) => [name, values[name] ?? (LISTS.includes(name) ? [] : null)]));
  }

  private offers(): ToneFields {
    const [before, now] = [this.before.fields, this.item.work.fields];
    if (!this.hasOffers || !differ(offersOf(before, [OPEN_OFFER]), offersOf(now, [OPEN_OFFER]))) return {};
    const base = this.earlier.action === 'created' ? [OPEN_OFFER] : this.tone.offers;
    return this.mayChange('offers', RIGHTS) ? { offers: offersOf(now, base) } : {};
  }

  private custom(): ToneFields['custom'] {
    const [before, now, current] = [this.before.fields.custom, this.item.work.fields.custom, this.tone.custom].map(
      (custom) => new Map(Object.entries(custom ?? {})),
    );
    const names = [...new Set([...before.keys(), ...now.keys()])].filter((name) => before.get(name) !== now.get(name));
    const unedited = names.filter(
      (name) => (current.get(name) ?? null) === (before.get(name) ?? null) || this.mayChange(name, ['custom']),
    );
    return Object.fromEntries(unedited.map((name) => [name, now.get(name) ?? null]));
  }
}
