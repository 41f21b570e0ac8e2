import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import type { ToneVersion } from '#platform';
import { Refusal } from '../refusal.js';
import { fieldChanges } from '../tones/field-changes.js';
import { effectiveText, findingsOf, inputsDiffer } from '../tones/tone-changes.js';
import { type Author, toneOfSnapshot } from '../tones/tone-journal.js';
import type { ToneRecord } from '../tones/tone-record.js';
import { ToneRepository } from '../tones/tone-repository.js';
import { Tones } from '../tones/tones.js';
import { Restoration } from './restoration.js';

export const UNDO_OUTCOMES = [
  'removed',
  'reverted',
  'edited',
  'deleted',
  'expired',
  'sku-taken',
  'file-missing',
  'unchanged',
] as const;

export interface UndoneTone {
  toneId: string;
  sku: string | null;
  outcome: (typeof UNDO_OUTCOMES)[number];
}

/** A tone's versions from the first that an import has made since it was last undone. */
function versionsSince(importId: string, versions: ToneVersion[]): ToneVersion[] {
  const sinceUndo = versions.slice(versions.findLastIndex(({ by }) => (by as Author).undoOf === importId) + 1);
  const first = sinceUndo.findIndex((version) => version.importId === importId);
  return first < 0 ? [] : sinceUndo.slice(first);
}

/** Text that was found in the file between the two states is no edit. */
function isSameState(earlier: ToneRecord, tone: ToneRecord): boolean {
  if (inputsDiffer(earlier, tone)) return false;
  const read = { ...earlier, ...findingsOf(tone) };
  return Object.keys(fieldChanges({ ...read, ...effectiveText(read) }, tone)).length === 0;
}

/** Takes back what an import did to tones, as far as nobody has built on it. */
@Injectable()
export class ImportUndo {
  constructor(
    private readonly repository: ToneRepository,
    private readonly tones: Tones,
    private readonly restoration: Restoration,
  ) {}

  /** The ids of the tones that the import created or changed, in ascending order. */
  async touchedBy(
    tx: Transaction,
    importId: string,
    afterToneId: string | undefined,
    limit: number,
  ): Promise<string[]> {
    const rows = await tx.$queryRaw<{ id: string }[]>`
      SELECT DISTINCT tone_id AS id FROM tone_versions
      WHERE import_id = ${importId}::uuid AND tone_id > ${afterToneId ?? '00000000-0000-0000-0000-000000000000'}::uuid
      ORDER BY 1 LIMIT ${limit}`;
    return rows.map(({ id }) => id);
  }

  /** For each tone, the fields that anything else has changed since the import first wrote it. */
  async editedSince(tx: Transaction, importId: string, toneIds: string[]): Promise<Map<string, string[]>> {
    const edited = new Map<string, string[]>();
    for (const [toneId, versions] of await this.versionsOf(tx, toneIds)) {
      const others = versionsSince(importId, versions).filter((version) => version.importId !== importId);
      if (others.length > 0) edited.set(toneId, [...new Set(others.flatMap(({ changes }) => Object.keys(changes!)))]);
    }
    return edited;
  }

  /** Safe to repeat: a tone that has been taken back is `unchanged`. */
  async undo(
    tx: Transaction,
    tenantId: string,
    importId: string,
    ids: string[],
    author: Author,
  ): Promise<UndoneTone[]> {
    const by = { ...author, importId: undefined, undoOf: importId };
    const tones = new Map((await this.repository.lock(tx, tenantId, { ids })).map((tone) => [tone.id, tone]));
    const versions = await this.versionsOf(tx, ids);
    const undone: UndoneTone[] = [];
    for (const toneId of ids) {
      const tone = tones.get(toneId);
      const since = versionsSince(importId, versions.get(toneId) ?? []);
      const outcome = since.length === 0 ? 'unchanged' : tone ? await this.takeBack(tx, tone, since, by) : 'deleted';
      undone.push({ toneId, sku: tone?.sku ?? null, outcome });
    }
    const made = undone.flatMap(({ toneId, outcome }) => (outcome === 'removed' ? toneId : []));
    await this.tones.remove(tx, tenantId, made, by);
    return undone;
  }

  private async takeBack(
    tx: Transaction,
    tone: ToneRecord,
    since: ToneVersion[],
    by: Author,
  ): Promise<UndoneTone['outcome']> {
    if (await this.wasEdited(tx, tone, since)) return 'edited';
    if (since[0].action === 'created') return 'removed';
    const [earlier] = await tx.toneSnapshot.findMany({
      where: { toneId: tone.id, version: { lt: since[0].version } },
      orderBy: { version: 'desc' },
      take: 1,
    });
    if (!earlier) return 'expired';
    try {
      await this.restoration.revert(tx, tone, toneOfSnapshot(earlier.record), by, 'bulk');
      return 'reverted';
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return error.code === 'sku-taken' ? 'sku-taken' : 'file-missing';
    }
  }

  /** An edit that has itself been taken back, as by undoing a later import, does not count. */
  private async wasEdited(tx: Transaction, tone: ToneRecord, since: ToneVersion[]): Promise<boolean> {
    const isOwn = ({ importId }: ToneVersion): boolean => importId === since[0].importId;
    const last = since.findLastIndex(isOwn);
    if (!since.slice(0, last).every(isOwn)) return true;
    if (await tx.stagedChange.count({ where: { toneId: tone.id, status: 'processing' } })) return true;
    if (last === since.length - 1) return false;
    const left = await tx.toneSnapshot.findFirst({ where: { toneId: tone.id, version: since[last].version } });
    return !left || !isSameState(toneOfSnapshot(left.record), tone);
  }

  private async versionsOf(tx: Transaction, ids: string[]): Promise<Map<string, ToneVersion[]>> {
    const byTone = new Map(ids.map((id): [string, ToneVersion[]] => [id, []]));
    const versions = await tx.toneVersion.findMany({ where: { toneId: { in: ids } }, orderBy: { version: 'asc' } });
    for (const version of versions) byTone.get(version.toneId)?.push(version);
    return byTone;
  }
}
