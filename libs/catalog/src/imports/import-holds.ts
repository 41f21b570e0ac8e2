import type { Transaction } from '#jobs';
import { type Publication, storableJson } from '#platform';

/** Why an import keeps a tone from sale. */
export interface Hold {
  reason: 'unnamed' | 'doubt' | 'takedown';
  /** The columns or elements that were not understood. */
  terms: string[];
  /** What the tone goes back to. */
  was: Publication;
}

/** Tells the tones that imports took off sale from those that people did, which no import may put back. */
export class ImportHolds {
  constructor(private readonly tx: Transaction) {}

  /** A hold ends when the tone is published, or when anything but its own import changes the publication. */
  async of(tones: { id: string; publication: Publication }[]): Promise<Map<string, Hold>> {
    const ids = tones.flatMap(({ id, publication }) => (publication === 'published' ? [] : id));
    if (ids.length === 0) return new Map();
    const rows = await this.tx.$queryRaw<{ id: string; hold: Hold }[]>`
      SELECT tone_id AS id, hold FROM import_holds held
      WHERE tone_id = ANY (${ids}::uuid[]) AND NOT EXISTS (
        SELECT FROM tone_versions
        WHERE tone_id = held.tone_id AND version > held.after AND changes->'publication' IS NOT NULL
          AND (import_id IS DISTINCT FROM held.import_id OR changes->'publication'->>'new' = 'published'))`;
    return new Map(rows.map(({ id, hold }) => [id, hold]));
  }

  /** `after` is the tone's version before the import changed it. A null hold removes one. */
  async set(importId: string, holds: { toneId: string; after: number; hold: Hold | null }[]): Promise<void> {
    if (holds.length === 0) return;
    await this.tx.importHold.deleteMany({ where: { toneId: { in: holds.map(({ toneId }) => toneId) } } });
    await this.tx.$executeRaw`
      INSERT INTO import_holds (import_id, tone_id, after, hold)
      SELECT ${importId}::uuid, given.*
      FROM jsonb_to_recordset(${storableJson(holds.filter(({ hold }) => hold))}::jsonb)
        AS given ("toneId" uuid, after int, hold jsonb)
      ON CONFLICT DO NOTHING`;
  }
}
