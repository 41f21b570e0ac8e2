import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import type { Lane } from '#platform';
import { Objects } from '../objects/objects.js';
import { type Failure, Refusal } from '../refusal.js';
import { differ } from '../storable.js';
import { Duplicates } from '../tones/duplicates.js';
import { Staging } from '../tones/staging.js';
import {
  effectiveText,
  findingsOf,
  inputsDiffer,
  inputsOf,
  nextVersion,
  type ToneDraft,
} from '../tones/tone-changes.js';
import { forEachTextField } from '../tones/tone-fields.js';
import type { Author } from '../tones/tone-journal.js';
import { type ToneRecord, uploadsOf } from '../tones/tone-record.js';
import { ToneRepository } from '../tones/tone-repository.js';
import { skuTaken, ToneWriter } from '../tones/tone-writer.js';

const RESTORED: Failure = { code: 'change-superseded', message: 'An earlier version was restored meanwhile' };

/** The draft that makes `current` into `wanted`. */
export function draftOf(wanted: ToneRecord, current: ToneRecord): ToneDraft {
  const { sku, artwork, publication, provider, label, album, upc, versionTitle, explicit, tags, offers } = wanted;
  const custom = { ...Object.fromEntries(Object.keys(current.custom).map((name) => [name, null])), ...wanted.custom };
  const text = forEachTextField((field) => wanted.supplied[field] ?? null);
  const fields = { ...text, publication, provider, label, album, upc, versionTitle, explicit, tags, offers, custom };
  return { ...inputsOf(wanted), sku, artwork, fields, unchecked: true };
}

/** Makes an earlier state of a tone its next version. */
@Injectable()
export class Restoration {
  constructor(
    private readonly repository: ToneRepository,
    private readonly writer: ToneWriter,
    private readonly staging: Staging,
    private readonly objects: Objects,
    private readonly duplicates: Duplicates,
  ) {}

  /** `current` is locked. Throws a refusal before it has written anything. Resolves to the job, if one is needed. */
  async revert(tx: Transaction, current: ToneRecord, wanted: ToneRecord, by: Author, lane: Lane): Promise<string[]> {
    await this.assertPossible(tx, wanted, current);
    await this.staging.end(tx, { toneId: current.id }, RESTORED);
    const { seq, version, revision, updatedAt, duplicateOfId } = current;
    const isSameFile = !inputsDiffer(current, wanted);
    const tone = {
      ...wanted,
      ...(isSameFile && findingsOf(current)),
      seq,
      version,
      revision,
      updatedAt,
      duplicateOfId,
    };
    if (!differ(current, { ...tone, ...effectiveText(tone) })) return [];
    if (!isSameFile) tone.duplicateOfId = await this.duplicates.reflag(tx, tone);
    const after = nextVersion(current, tone, new Date());
    return this.writer.commit(tx, [{ before: current, after, restored: true }], { by, lane });
  }

  /** Brings back a deleted tone, whose `last` version is in a snapshot that the caller has locked. */
  async undelete(tx: Transaction, last: ToneRecord, wanted: ToneRecord, by: Author): Promise<string[]> {
    await this.assertPossible(tx, wanted);
    const tone = { ...wanted, ...(!inputsDiffer(last, wanted) && findingsOf(last)) };
    const after = {
      ...tone,
      ...effectiveText(tone),
      seq: last.seq,
      // The deletion was a version too.
      version: last.version + 2,
      revision: last.revision + 1,
      duplicateOfId: await this.duplicates.closestTo(tx, tone),
      updatedAt: new Date(),
    };
    await tx.toneSnapshot.updateMany({ where: { toneId: tone.id, deleted: true }, data: { deleted: false } });
    return this.writer.commit(tx, [{ after, restored: true }], { by, lane: 'standard' });
  }

  private async assertPossible(tx: Transaction, wanted: ToneRecord, current?: ToneRecord): Promise<void> {
    const { id, tenantId, sku, provider } = wanted;
    const namesakes = sku ? await this.repository.lock(tx, tenantId, { skus: [sku] }) : [];
    if (namesakes.some((other) => other.id !== id && other.provider === provider)) throw skuTaken(sku);
    // A deleted tone comes back even so, to be repaired by an upload; a live one must not lose a good file.
    for (const sha256 of current ? uploadsOf(wanted).filter((each) => !uploadsOf(current).includes(each)) : []) {
      if (await this.objects.isIntact(sha256)) continue;
      throw new Refusal(
        'version-file-missing',
        `The file of that version (SHA-256 ${sha256}) is lost; upload it again`,
      );
    }
  }
}
