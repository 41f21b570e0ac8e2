import { z } from 'zod';
import type { Transaction } from '#jobs';
import { storableJson } from '#platform';
import { fieldChanges } from './field-changes.js';
import { blankTone } from './tone-changes.js';
import { type ToneChange, type ToneRecord, uploadsOf } from './tone-record.js';

export const authorSchema = z
  .object({
    keyId: z.uuid(),
    keyName: z.string(),
    importId: z.uuid(),
    jobId: z.uuid().describe('The bulk job.'),
    undoOf: z.uuid().describe('The import that was undone.'),
  })
  .partial()
  .meta({ id: 'Author' });

/** Who or what changed a tone. */
export type Author = z.infer<typeof authorSchema>;

export const VERSION_ACTIONS = ['created', 'edited', 'deleted', 'restored', 'migrated'] as const;

type VersionAction = (typeof VERSION_ACTIONS)[number];

function entryOf({ before, after, restored }: ToneChange, now: Date): object {
  if (!after) {
    const changes = { deleted: { old: false, new: true } };
    return { toneId: before!.id, version: before!.version + 1, at: now, action: 'deleted', changes };
  }
  const action: VersionAction = restored ? 'restored' : before ? 'edited' : 'created';
  const changes = {
    ...fieldChanges(before, after),
    ...(restored && !before && { deleted: { old: true, new: false } }),
  };
  return { toneId: after.id, version: after.version, at: after.updatedAt, action, changes };
}

/** Records each change that makes a version, and keeps the version that it ends. */
export async function journal(tx: Transaction, changes: ToneChange[], by: Author): Promise<void> {
  const versions = changes.filter(({ before, after }) => before?.version !== after?.version);
  if (versions.length === 0) return;
  const now = new Date();
  const entries = versions.map((change) => entryOf(change, now));
  const ended = versions.flatMap(({ before, after }) =>
    before ? { record: { ...before, renditions: undefined }, objects: uploadsOf(before), deleted: !after } : [],
  );
  await tx.$executeRaw`
    WITH kept AS (
      INSERT INTO tone_snapshots (tone_id, version, tenant_id, record, objects, deleted, ended_at, made)
      SELECT (record ->> 'id')::uuid, (record ->> 'version')::int, (record ->> 'tenantId')::uuid, ended.*, now(),
        ARRAY(SELECT sha256 FROM renditions WHERE tone_id = (record ->> 'id')::uuid AND sha256 IS NOT NULL)
      FROM jsonb_to_recordset(${storableJson(ended)}::jsonb) AS ended(record jsonb, objects text[], deleted boolean)
    )
    INSERT INTO tone_versions (tone_id, version, at, action, changes, by, import_id)
    SELECT entry.*, ${storableJson(by)}::jsonb, ${by.importId ?? null}::uuid
    FROM jsonb_to_recordset(${storableJson(entries)}::jsonb)
      AS entry("toneId" uuid, version int, at timestamptz, action text, changes jsonb)`;
}

/** The tone in a snapshot. A column that was added since has its default. */
export function toneOfSnapshot(record: unknown): ToneRecord {
  const tone = { ...blankTone('', new Date()), ...(record as ToneRecord) };
  const { availableFrom, availableUntil, createdAt, updatedAt } = tone;
  return {
    ...tone,
    availableFrom: availableFrom && new Date(availableFrom),
    availableUntil: availableUntil && new Date(availableUntil),
    createdAt: new Date(createdAt),
    updatedAt: new Date(updatedAt),
  };
}
