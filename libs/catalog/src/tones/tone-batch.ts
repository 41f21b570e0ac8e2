import { randomUUID } from 'node:crypto';
import type { ToneStatus } from '#platform';
import { type Failure, Refusal } from '../refusal.js';
import { fieldChanges, type FieldChanges } from './field-changes.js';
import type { DraftFor, StagedDraft } from './staging.js';
import { inputsDiffer, inputsOf, newTone, revisedTone, type ToneDraft, withDraft } from './tone-changes.js';
import type { Author } from './tone-journal.js';
import type { ToneChange, ToneRecord } from './tone-record.js';
import { skuTaken } from './tone-writer.js';

export interface Accepted {
  outcome: 'created' | 'updated' | 'unchanged';
  id: string;
  status: ToneStatus;
  error: Failure | null;
  changes: FieldChanges;
  /** The draft brings another file. It waits as this staged change, whose `status` is then given here. */
  stagedId?: string;
}

export type SavedTone =
  | Accepted
  | { outcome: 'refused'; id?: string; status?: undefined; error: Failure }
  | { outcome: 'missing'; id?: undefined; status?: undefined; error?: undefined };

export interface BatchRules {
  by: Author;
  requireReview: boolean;
  /** Reads rejected tones again, even if they have not changed. */
  retry?: boolean;
}

function identityOf(sku: string | null | undefined, sha256?: string, fileName?: string | null): string {
  return JSON.stringify(sku ? [sku] : [sha256, fileName]);
}

function providerConflict({ sku, fileName, provider }: ToneRecord): Refusal {
  const tone = `The tone ${JSON.stringify(sku ?? fileName)}`;
  const message = provider
    ? `${tone} belongs to the provider ${JSON.stringify(provider)}; name that provider to change it`
    : `${tone} has no provider, and may be another's; give it its provider first`;
  return new Refusal('provider-conflict', message);
}

/** Works out what drafts do to a tenant's tones, and writes nothing. */
export class ToneBatch {
  readonly staged: StagedDraft[] = [];
  /** The drafts that take effect at once on tones that existed. */
  readonly applied: DraftFor[] = [];
  private readonly byId = new Map<string, ToneChange & { after: ToneRecord }>();
  private readonly byIdentity = new Map<string, Set<string>>();
  private readonly now = new Date();

  /** `stored` must hold every tone that a draft can mean or collide with. */
  constructor(
    private readonly tenantId: string,
    stored: ToneRecord[],
    private readonly rules: BatchRules,
  ) {
    for (const tone of stored) this.keep(tone, tone);
  }

  get changes(): ToneChange[] {
    return [...this.byId.values()];
  }

  /** A refusal is an outcome here, so that one bad draft does not stop the others. */
  save(draft: ToneDraft): SavedTone {
    let tone: ToneRecord | undefined;
    try {
      tone = this.meantBy(draft);
      if (tone) return this.revise(tone, draft);
      return draft.file && !draft.id ? this.create({ ...draft, file: draft.file }) : { outcome: 'missing' };
    } catch (error) {
      if (error instanceof Refusal) return { outcome: 'refused', id: tone?.id, error: error.toFailure() };
      throw error;
    }
  }

  create(draft: Parameters<typeof newTone>[1]): Accepted {
    const tone = { ...newTone(this.tenantId, draft, this.now), importId: this.rules.by.importId ?? null };
    if (this.rules.requireReview && tone.publication === 'published') tone.publication = 'draft';
    this.keep(tone);
    return {
      outcome: 'created',
      id: tone.id,
      status: tone.status,
      error: null,
      changes: fieldChanges(undefined, tone),
    };
  }

  revise(before: ToneRecord, given: ToneDraft): Accepted {
    const { id } = before;
    const draft = this.reviewed(before, given);
    const wanted = withDraft(before, draft);
    this.assertSkuFree(wanted);
    const changes = fieldChanges(before, wanted);
    const path = draft.file?.path === undefined ? before.path : draft.file.path;
    if (inputsDiffer(before, wanted)) {
      const stagedId = randomUUID();
      this.staged.push({ id: stagedId, tone: before, draft: { ...draft, ...inputsOf({ ...wanted, path }) } });
      return { outcome: 'updated', id, status: 'processing', error: null, changes, stagedId };
    }
    const tone = revisedTone(before, draft, this.now, this.rules.retry);
    const { importId = tone.importId } = this.rules.by;
    // Where a tone last came from is no edit of it.
    this.keep(importId === tone.importId && path === tone.path ? tone : { ...tone, importId, path });
    this.applied.push({ tone, draft });
    return { outcome: tone === before ? 'unchanged' : 'updated', id, status: tone.status, error: tone.error, changes };
  }

  /** Under review only a person publishes, or the next delivery would put every draft on sale. */
  private reviewed(tone: ToneRecord, draft: ToneDraft): ToneDraft {
    const { requireReview, by } = this.rules;
    if (!requireReview || !by.importId || draft.fields.publication !== 'published') return draft;
    return {
      ...draft,
      fields: { ...draft.fields, publication: tone.publication === 'withdrawn' ? 'draft' : undefined },
    };
  }

  private keep(tone: ToneRecord, before = this.byId.get(tone.id)?.before): void {
    this.byId.set(tone.id, { before, after: tone });
    const identity = identityOf(tone.sku, tone.sha256, tone.fileName);
    this.byIdentity.set(identity, (this.byIdentity.get(identity) ?? new Set<string>()).add(tone.id));
  }

  /** A tone that is renamed in this batch keeps its old sku from others until the batch is written. */
  private known(identity: string): ToneRecord[] {
    return [...(this.byIdentity.get(identity) ?? [])].map((id) => this.byId.get(id)!.after);
  }

  private assertSkuFree({ id, sku, provider }: ToneRecord): void {
    if (sku && this.known(identityOf(sku)).some((other) => other.id !== id && other.provider === provider)) {
      throw skuTaken(sku);
    }
  }

  private meantBy({ id, sku, file, fields }: ToneDraft): ToneRecord | undefined {
    if (id) return this.byId.get(id)?.after;
    const provider = fields.provider || null;
    const namesakes = this.known(identityOf(sku, file?.sha256, file?.name));
    const own = namesakes.findLast((tone) => tone.provider === provider);
    if (own || namesakes.length === 0) return own;
    if (!provider) throw providerConflict(namesakes[0]);
    const unclaimed = namesakes.find((tone) => !tone.provider);
    if (!unclaimed) return undefined;
    if (unclaimed.sha256 === file?.sha256 || unclaimed.importId === this.rules.by.importId) return unclaimed;
    throw providerConflict(unclaimed);
  }
}
