import { Injectable } from '@nestjs/common';
import type { Diagnostic, Metadata, Rights } from '#formats';
import type { Transaction } from '#jobs';
import { Database, storableJson } from '#platform';
import { EngineVersion } from '../derivations/engine-version.js';
import type { StoredProduct } from '../derivations/recipes.js';
import { Objects } from '../objects/objects.js';
import { type Failure, failureOf } from '../refusal.js';
import { clip } from '../indexing/folding.js';
import { Duplicates } from './duplicates.js';
import { effectiveText } from './tone-changes.js';
import { ToneEvents } from './tone-events.js';
import { forEachTextField, LONGEST_TEXT } from './tone-fields.js';
import type { ToneRecord } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';
import { PREVIEW_PREFIX } from './tone-view.js';

/** A tone as it was when work on it was promised. */
export interface ToneRevision {
  tenantId: string;
  toneId: string;
  revision: number;
}

/** What reading a tone's file found. */
export interface Examination {
  format: string;
  variant: string;
  noteCount: number;
  durationMs: number;
  polyphony: number;
  metadata: Metadata;
  rights: Rights;
  diagnostics: Diagnostic[];
  fingerprint: number[];
  /** Set for a file that could be read, but is not to be used. */
  rejection?: Failure;
}

export type RenditionOutcome = { name: string } & (StoredProduct | { error: Failure });

function examined(tone: ToneRecord, { metadata, rejection, ...facts }: Examination): ToneRecord {
  const embedded = forEachTextField((field) => metadata[field] && clip(metadata[field], LONGEST_TEXT));
  const status = rejection ? 'rejected' : 'ready';
  const fingerprint = rejection ? [] : facts.fingerprint;
  const read = { ...tone, ...facts, embedded, status, fingerprint, error: rejection ?? null } as const;
  return { ...read, ...effectiveText(read) };
}

/** Commits what workers have found and made. Each step does nothing if the tone has changed or gone meanwhile. */
@Injectable()
export class Ingestion {
  constructor(
    private readonly db: Database,
    private readonly repository: ToneRepository,
    private readonly objects: Objects,
    private readonly duplicates: Duplicates,
    private readonly events: ToneEvents,
    private readonly engine: EngineVersion,
  ) {}

  /** The tone to work on, with the renditions that its tenant wants and those that it had before an edit. */
  async brief(
    work: ToneRevision,
  ): Promise<{ tone: ToneRecord; renditions: string[]; enforceRights: boolean } | undefined> {
    const [[tone], tenant] = await Promise.all([
      this.repository.findAll(work.tenantId, [work.toneId]),
      this.db.tenant.findUniqueOrThrow({ where: { id: work.tenantId } }),
    ]);
    if (tone?.revision !== work.revision) return undefined;
    const renditions = [
      ...tenant.targets,
      ...tenant.previews.map((format) => PREVIEW_PREFIX + format),
      ...tone.renditions.map(({ name }) => name),
    ];
    return { tone, renditions, enforceRights: tenant.copyRestrictions === 'enforce' };
  }

  /** `outcomes` replace the renditions that are stale. */
  async finish(tx: Transaction, work: ToneRevision, found: Examination, outcomes: RenditionOutcome[]): Promise<void> {
    const before = await this.lock(tx, work);
    if (!before) return;
    await this.writeRenditions(tx, before.id, outcomes, { dropStale: true });
    if (before.status !== 'processing') return;
    const tone = examined(before, found);
    await this.conclude(tx, { ...tone, duplicateOfId: await this.duplicates.closestTo(tx, tone) });
  }

  /** Rejects a tone whose file cannot be read. A tone that is ready already stays so. */
  async reject(tx: Transaction, work: ToneRevision, failure: Failure): Promise<void> {
    const tone = await this.lock(tx, work);
    if (tone?.status !== 'processing') return;
    const { code, message, offset = 0 } = failure;
    await this.writeRenditions(tx, tone.id, [], { dropStale: true });
    await this.conclude(tx, {
      ...tone,
      status: 'rejected',
      error: failureOf(failure),
      diagnostics: [{ code, severity: 'error', offset, message }],
    });
  }

  /** Keeps a rendition that was made on request. */
  async keep(tx: Transaction, work: ToneRevision, outcome: RenditionOutcome): Promise<void> {
    const tone = await this.lock(tx, work);
    if (tone?.status === 'ready') await this.writeRenditions(tx, tone.id, [outcome], { dropStale: false });
  }

  private async lock(tx: Transaction, { tenantId, toneId, revision }: ToneRevision): Promise<ToneRecord | undefined> {
    const tones = await this.repository.lock(tx, tenantId, { ids: [toneId] });
    return tones.find((tone) => tone.revision === revision);
  }

  private async conclude(tx: Transaction, tone: ToneRecord): Promise<void> {
    const concluded = { ...tone, updatedAt: new Date() };
    await this.repository.write(tx, [concluded]);
    await this.events.emit('finished', tx, concluded);
  }

  private async writeRenditions(
    tx: Transaction,
    toneId: string,
    outcomes: RenditionOutcome[],
    { dropStale }: { dropStale: boolean },
  ): Promise<void> {
    const names = outcomes.map(({ name }) => name);
    const replaced = await tx.$queryRaw<{ sha256: string | null }[]>`
      WITH written AS (
        INSERT INTO renditions (tone_id, name, engine, sha256, bytes, media_type, report, error)
        SELECT ${toneId}::uuid, name, ${this.engine.value}, sha256, bytes, "mediaType", 
          COALESCE(report - 'waveform' - 'diagnostics', '{}'), error
        FROM jsonb_to_recordset(${storableJson(outcomes)}::jsonb)
          AS made(name text, sha256 text, bytes int, "mediaType" text, report jsonb, error jsonb)
        ON CONFLICT (tone_id, name) DO UPDATE SET stale = false, engine = excluded.engine, sha256 = excluded.sha256,
          bytes = excluded.bytes, media_type = excluded.media_type, report = excluded.report, error = excluded.error
      ), dropped AS (
        DELETE FROM renditions WHERE tone_id = ${toneId}::uuid AND stale AND ${dropStale} AND name <> ALL(${names}::text[])
      )
      SELECT sha256 FROM renditions
      WHERE tone_id = ${toneId}::uuid AND (name = ANY(${names}::text[]) OR (stale AND ${dropStale}))`;
    await this.objects.release(
      tx,
      replaced.map(({ sha256 }) => sha256),
    );
  }
}
