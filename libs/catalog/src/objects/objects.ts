import { Injectable } from '@nestjs/common';
import { contentKey, Database, ObjectStore, type Prisma, Settings, sha256Of } from '#platform';

/** Content in the store. */
export interface ObjectRef {
  sha256: string;
  bytes: number;
}

const COLLECTION_BATCH = 200;

/**
 * Content-addressed files, and their collection. An object is noted in the database before it is written, with a time
 * until which it is safe. After that time it is removed, unless a tone or an unfinished job uses it.
 */
@Injectable()
export class Objects {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
  ) {}

  /** Stores content, which is safe for the grace period plus `keepSeconds` even if nothing refers to it. */
  put(content: Uint8Array, keepSeconds?: number): Promise<ObjectRef>;
  put(contents: Uint8Array[], keepSeconds?: number): Promise<ObjectRef[]>;
  async put(content: Uint8Array | Uint8Array[], keepSeconds = 0): Promise<ObjectRef | ObjectRef[]> {
    const contents = Array.isArray(content) ? content : [content];
    const refs = contents.map((bytes) => ({ sha256: sha256Of(bytes), bytes: bytes.length }));
    const distinct = new Map(refs.map(({ sha256 }, index) => [sha256, contents[index]]));
    if (distinct.size === 0) return [];
    const sizes = [...distinct.values()].map((bytes) => bytes.length);
    // This waits for a collector that is removing the same content, so the write below comes after its delete.
    await this.db.$executeRaw`
      INSERT INTO objects (sha256, bytes, keep_until)
      SELECT *, now() + ${this.graceSeconds + keepSeconds} * interval '1 second'
      FROM unnest(${[...distinct.keys()]}::text[], ${sizes}::int[]) ORDER BY 1
      ON CONFLICT (sha256) DO UPDATE SET keep_until = GREATEST(objects.keep_until, excluded.keep_until)`;
    await Promise.all([...distinct].map(([sha256, bytes]) => this.store.put(contentKey(sha256), bytes)));
    return Array.isArray(content) ? refs : refs[0];
  }

  read(sha256: string): Promise<Buffer> {
    return this.store.read(contentKey(sha256));
  }

  /** Notes that something stopped using these objects, so that the collector looks at them again. */
  async release(tx: Prisma.TransactionClient, hashes: (string | null)[]): Promise<void> {
    const released = hashes.filter((hash) => hash !== null);
    if (released.length === 0) return;
    await tx.$executeRaw`
      UPDATE objects SET keep_until = GREATEST(keep_until, now() + ${this.graceSeconds} * interval '1 second')
      WHERE sha256 IN (SELECT sha256 FROM objects WHERE sha256 = ANY(${released}::text[]) ORDER BY 1 FOR UPDATE)`;
  }

  /** Removes the objects that are past their time and unused. */
  async collect(signal?: AbortSignal): Promise<void> {
    let examined: number;
    do examined = await this.db.$transaction((tx) => this.collectBatch(tx));
    while (examined === COLLECTION_BATCH && !signal?.aborted);
  }

  private get graceSeconds(): number {
    return this.settings.objectGraceSeconds;
  }

  private async collectBatch(tx: Prisma.TransactionClient): Promise<number> {
    const due = await tx.$queryRaw<{ sha256: string }[]>`
      SELECT sha256 FROM objects WHERE keep_until < now()
      ORDER BY keep_until LIMIT ${COLLECTION_BATCH} FOR UPDATE SKIP LOCKED`;
    if (due.length === 0) return 0;
    // A statement of its own, so that it sees every reference committed before the locks were taken.
    const unused = await tx.$queryRaw<{ sha256: string }[]>`
      WITH inputs AS (
        SELECT jsonb_path_query(payload, 'strict $.source.**.sha256', silent => true) #>> '{}' AS sha256
        FROM jobs WHERE expires_at IS NOT NULL AND state IN ('waiting', 'queued', 'running')
      ), examined AS (
        UPDATE objects o SET keep_until = CASE
          WHEN EXISTS (SELECT FROM tones WHERE sha256 = o.sha256)
            OR EXISTS (SELECT FROM renditions WHERE sha256 = o.sha256)
            OR (SELECT count(*) > 0 FROM tones
                WHERE side_files @> jsonb_build_array(jsonb_build_object('sha256', o.sha256))) THEN NULL
          WHEN o.sha256 IN (SELECT sha256 FROM inputs) THEN now() + ${this.graceSeconds} * interval '1 second'
          ELSE keep_until END
        WHERE sha256 = ANY(${due.map(({ sha256 }) => sha256)}::text[])
        RETURNING sha256, keep_until
      )
      SELECT sha256 FROM examined WHERE keep_until < now()`;
    const hashes = unused.map(({ sha256 }) => sha256);
    for (const sha256 of hashes) await this.store.delete(contentKey(sha256));
    await tx.storedObject.deleteMany({ where: { sha256: { in: hashes } } });
    return due.length;
  }
}
