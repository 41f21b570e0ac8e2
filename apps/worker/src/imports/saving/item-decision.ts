import type { Failure, Hold, ImportOptions, ItemOutcome, Offer, Standing, ToneDraft, ToneRecord } from '#catalog';
import { quoted } from '../import-error.js';
import { fold } from '../manifest/columns.js';
import { completed, hasEnded, joined, outside, splitOffer } from '../manifest/offers.js';
import type { ItemWork } from '../planning/items-of-plan.js';
import type { BatchItem } from '../unpack-batch.js';
import { Correction, RIGHTS } from './corrections.js';
import { publicationFor } from './publication.js';

/** All that the catalog knows which bears on an item. */
export interface Situation {
  tone?: ToneRecord;
  hold?: Hold;
  /** The fields that others have changed since an earlier run wrote the tone. */
  edited: string[];
  standing?: Standing;
  options: ImportOptions;
}

export interface Decision {
  item: BatchItem;
  tone?: ToneRecord;
  draft: ToneDraft;
  hold?: Hold | null;
  notes: string[];
}

export function missingTone({ work }: BatchItem): Failure {
  const message = `Row ${work.row}: it names no file, and no tone has the sku ${quoted(work.sku ?? '')}`;
  return work.cannotCreate ?? { code: 'import-missing-file', message };
}

function rightsOnly({ id, sku, fields }: ToneDraft, offers?: Offer[]): ToneDraft {
  return { id, sku, fields: { provider: fields.provider, offers } };
}

/** A recording's rights are those of the newest message of each release that it is on. */
function underMessages(item: BatchItem, { tone, standing }: Situation): BatchItem | string {
  if (!standing) return item;
  const own = standing.isSuperseded ? [] : ((item.work.fields.offers ?? []) as Offer[]);
  const offers = joined([...own, ...standing.otherOffers]);
  if (standing.isSuperseded && (tone || hasEnded(offers)))
    return 'A newer message about this release has been imported';
  const action = hasEnded(offers) && !item.work.doubts ? 'takedown' : 'deliver';
  if (!tone && !item.draft.file && action === 'takedown') return 'The recording is taken down, and has no tone';
  const isPartial = tone && (standing.isOutdated || item.work.action === 'takedown');
  const tags = item.draft.fields.tags && [...(tone?.tags ?? []), ...item.draft.fields.tags];
  const draft = isPartial
    ? rightsOnly(item.draft, offers)
    : { ...item.draft, fields: { ...item.draft.fields, tags, offers } };
  return { ...item, draft, work: { ...item.work, action, fields: { ...item.work.fields, offers } } };
}

/** A tone that is sold by territory is taken down by territory, while that leaves it an offer. */
function asPartialTakedown(item: BatchItem, { tone }: Situation): BatchItem | undefined {
  const { action, message, fields } = item.work;
  if (action !== 'takedown' || message || item.earlier || !tone || tone.offers.length < 2) return undefined;
  const offers = tone.offers.flatMap((offer) => outside(offer, fields.territories ?? []));
  if (hasEnded(offers)) return undefined;
  return {
    ...item,
    draft: rightsOnly(item.draft, offers),
    work: { ...item.work, action: undefined, fields: {}, file: undefined },
  };
}

/** Flat fields edit a tone's only offer. Where it has several or none, a row with territories replaces them. */
function withWholeOffers(draft: ToneDraft, tone: ToneRecord | undefined): ToneDraft {
  const [flat, others] = splitOffer(draft.fields);
  const stated = draft.fields.offers ?? (flat?.territories && tone && tone.offers.length !== 1 ? [flat] : undefined);
  if (!stated) return draft;
  return { ...draft, fields: { ...others, offers: stated.map((offer) => completed(offer, tone?.offers ?? [])) } };
}

function draftFor(item: BatchItem, { tone, edited }: Situation): { draft: ToneDraft; spared: string[] } {
  const { earlier, work } = item;
  if (tone && earlier) {
    const correction = new Correction(item, earlier, tone, edited);
    return { draft: correction.draft(), spared: correction.spared };
  }
  const isBareTakedown = tone && work.action === 'takedown' && !work.message;
  return { draft: isBareTakedown ? rightsOnly(item.draft) : withWholeOffers(item.draft, tone), spared: [] };
}

/** Where no provider is named, another label's other song under the same number is still not an update. */
function isAnotherLabels({ draft: { file, fields }, work, earlier }: BatchItem, tone: ToneRecord): boolean {
  if (tone.provider || fields.provider || earlier || work.message) return false;
  const differs = (field: 'label' | 'title' | 'isrc'): boolean =>
    Boolean(fields[field] && tone[field]) && fold(fields[field] ?? '') !== fold(tone[field] ?? '');
  return file !== undefined && file.sha256 !== tone.sha256 && differs('label') && (differs('title') || differs('isrc'));
}

/** What to ask of the catalog for an item, or its outcome if there is nothing to ask. */
export function decide(given: BatchItem, situation: Situation): Decision | ItemOutcome {
  const { position, earlier } = given;
  const { tone } = situation;
  const skipped = (message: string): ItemOutcome => ({ position, state: 'skipped', message });
  if (earlier && !tone) return skipped('Its tone has been deleted since, and is not brought back');
  const item = asPartialTakedown(given, situation) ?? underMessages(given, situation);
  if (typeof item === 'string') return skipped(item);
  if (!tone && item.work.cannotCreate) return { position, state: 'rejected', ...missingTone(item) };
  if (tone && isAnotherLabels(item, tone)) {
    const owner = `another song, of the label ${quoted(tone.label ?? '')}`;
    const message = `Row ${item.work.row}: the sku ${quoted(tone.sku ?? '')} is ${owner}; give each label's tones a provider`;
    return { position, state: 'rejected', code: 'provider-conflict', message };
  }
  const { draft, spared } = draftFor(item, situation);
  const corrects: ItemWork | undefined = earlier && (earlier.work ?? { fields: {}, unnamed: item.work.unnamed });
  const { publication, hold, note } = publicationFor(item.work, { ...situation, corrects });
  const notes = [...(note ? [note] : []), ...(spared.length > 0 ? [`Left as edited since: ${spared.join(', ')}`] : [])];
  const lacksRights = publication === 'published' && spared.some((field) => RIGHTS.includes(field));
  const stated = item.work.doubts && draft.fields.publication === 'published' ? undefined : draft.fields.publication;
  draft.fields = { ...draft.fields, publication: lacksRights ? undefined : (publication ?? stated) };
  return { item, tone, draft, hold, notes };
}
