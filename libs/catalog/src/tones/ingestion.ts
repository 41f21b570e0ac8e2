import { Injectable } from '@nestjs/common';
import type { Diagnostic, Metadata, Rights } from '#formats';
import type { Transaction } from '#jobs';
import { FORMAT_INFO, type FormatName } from '#media';
import { Database, storableJson, type Tenant } from '#platform';
import { EngineVersion } from '../derivations/engine-version.js';
import type { StoredProduct } from '../derivations/recipes.js';
import { Objects } from '../objects/objects.js';
import { type Failure, failureOf } from '../refusal.js';
import { clip } from '../indexing/folding.js';
import { Duplicates } from './duplicates.js';
import { feedFiles } from './feed-entries.js';
import { effectiveText } from './tone-changes.js';
import { ToneEvents } from './tone-events.js';
import { forEachTextField, LONGEST_TEXT } from './tone-fields.js';
import type { ToneRecord, ToneWithRenditions } from './tone-record.js';
import { ToneRepository } from './tone-repository.js';
import { PREVIEW_PREFIX } from './tone-view.js';
import { ToneWriter } from './tone-writer.js';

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
  hasCover: boolean;
  metadata: Metadata;
  rights: Rights;
  diagnostics: Diagnostic[];
  fingerprint: number[];
  /** Set for a file that could be read, but is not to be used. */
  rejection?: Failure;
}

export type RenditionOutcome = { name: string } & (StoredProduct | { error: Failure });

/** A tone to work on, with the renditions that its tenant wants and those that it had before. */
export interface Brief {
  tone: ToneRecord;
  /** The renditions to make, once the file's format is known. */
  renditionsFor: (format: string) => string[];
  enforceRights: boolean;
}

function ingestTargets({ targets, recordingTargets }: Tenant, format: string): string[] {
  const { kind, master } = FORMAT_INFO[format as FormatName];
  return kind === 'recording' ? ((recordingTargets as string[] | null) ?? (master ? [] : targets)) : targets;
}

export function examined(tone: ToneRecord, { metadata, rejection, ...facts }: Examination): ToneRecord {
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
    private readonly writer: ToneWriter,
    private readonly objects: Objects,
    private readonly duplicates: Duplicates,
    private readonly events: ToneEvents,
    private readonly engine: EngineVersion,
  ) {}

  async brief({ tenantId, toneId, revision }: ToneRevision): Promise<Brief | undefined> {
    const [tone] = await this.repository.findAll(tenantId, [toneId]);
    return tone?.revision === revision ? this.briefOf(tone) : undefined;
  }

  async briefOf(tone: ToneWithRenditions): Promise<Brief> {
    const tenant = await this.db.tenant.findUniqueOrThrow({ where: { id: tone.tenantId } });
    const renditionsFor = (format: string): string[] => [
      ...ingestTargets(tenant, format),
      ...tenant.previews.map((format) => PREVIEW_PREFIX + format),
      ...tone.renditions.map(({ name }) => name),
    ];
    return { tone, renditionsFor, enforceRights: tenant.copyRestrictions === 'enforce' };
  }

  async finish(tx: Transaction, work: ToneRevision, found: Examination, outcomes: RenditionOutcome[]): Promise<void> {
    const before = await this.lock(tx, work);
    if (!before) return;
    await this.writeRenditions(tx, before.id, outcomes);
    if (before.status !== 'processing') return feedFiles(tx, [before.id]);
    const tone = examined(before, found);
    await this.conclude(tx, before, { ...tone, duplicateOfId: await this.duplicates.closestTo(tx, tone) });
  }

  /** Rejects a tone whose file cannot be read. A tone that is ready already stays so. */
  async reject(tx: Transaction, work: ToneRevision, failure: Failure): Promise<void> {
    const tone = await this.lock(tx, work);
    if (tone?.status !== 'processing') return;
    const { code, message, offset = 0 } = failure;
    await this.conclude(tx, tone, {
      ...tone,
      status: 'rejected',
      error: failureOf(failure),
      diagnostics: [{ code, severity: 'error', offset, message }],
    });
  }

  /** Keeps a rendition that was made on request. */
  async keep(tx: Transaction, work: ToneRevision, outcome: RenditionOutcome): Promise<void> {
    const tone = await this.lock(tx, work);
    if (tone?.status !== 'ready') return;
    await this.writeRenditions(tx, tone.id, [outcome]);
    await feedFiles(tx, [tone.id]);
  }

  /** Where a rendition could not be made again, the one before it stays, unless it is not allowed any more. */
  async writeRenditions(
    tx: Transaction,
    toneId: string,
    made: RenditionOutcome[],
    { stale = false } = {},
  ): Promise<void> {
    if (made.length === 0) return;
    const replaced = await tx.$queryRaw<{ sha256: string | null }[]>`
      WITH made AS (
        SELECT * FROM jsonb_to_recordset(${storableJson(made)}::jsonb)
          AS made(name text, sha256 text, bytes int, "mediaType" text, report jsonb, error jsonb)
      ), kept AS (
        UPDATE renditions old SET stale = false, engine = ${this.engine.value}, error = made.error FROM made
        WHERE tone_id = ${toneId}::uuid AND old.name = made.name AND old.sha256 IS NOT NULL
          AND made.error ->> 'code' <> 'copy-restricted'
        RETURNING old.name
      ), written AS (
        INSERT INTO renditions (tone_id, name, stale, engine, sha256, bytes, media_type, report, error)
        SELECT ${toneId}::uuid, name, ${stale}, ${this.engine.value}, sha256, bytes, "mediaType",
          COALESCE(report - 'waveform' - 'diagnostics', '{}'), error
        FROM made WHERE name NOT IN (SELECT name FROM kept)
        ON CONFLICT (tone_id, name) DO UPDATE SET stale = excluded.stale, engine = excluded.engine,
          sha256 = excluded.sha256, bytes = excluded.bytes, media_type = excluded.media_type, report = excluded.report,
          error = excluded.error
      )
      SELECT sha256 FROM renditions WHERE tone_id = ${toneId}::uuid AND name IN (SELECT name FROM made)`;
    await this.objects.release(
      tx,
      replaced.map(({ sha256 }) => sha256),
    );
  }

  private async lock(tx: Transaction, { tenantId, toneId, revision }: ToneRevision): Promise<ToneRecord | undefined> {
    const tones = await this.repository.lock(tx, tenantId, { ids: [toneId] });
    return tones.find((tone) => tone.revision === revision);
  }

  /** Reading a file is no edit, so this makes no version. */
  private async conclude(tx: Transaction, before: ToneRecord, tone: ToneRecord): Promise<void> {
    const after = { ...tone, updatedAt: new Date() };
    await this.writer.commit(tx, [{ before, after }], { by: {} });
    await this.events.finished(tx, after);
  }
}
