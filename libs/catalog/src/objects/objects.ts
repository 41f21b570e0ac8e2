import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { contentKey, Database, ObjectMissingError, ObjectStore, Prisma, Settings, sha256Of } from '#platform';

/** Content in the store. */
export interface ObjectRef {
  sha256: string;
  bytes: number;
}

export interface Keeping {
  /** How long it is safe beyond the grace period, even if nothing refers to it. */
  keepSeconds?: number;
  /** For one-off work, which gets a short grace period, and whose objects `discard` may remove before their time. */
  oneOff?: boolean;
  /** It is also safe for as long as this job is unfinished. */
  heldBy?: string;
  /** Hears of content that should have been in the store, and was lost or damaged. */
  onRepair?: (sha256: string) => void;
}

const COLLECTION_BATCH = 200;
const ONE_OFF_GRACE_SECONDS = 300;

/** An API process may have looked a result up this long before it opens it. */
const DISCARD_SECONDS = 1.5;

/**
 * An upload that no job needs is outside its tenant's quota, so the larger it is, the sooner it goes: it stays for
 * this many bytes times seconds, but long enough for another request with the same file to start its job.
 */
const UPLOAD_BYTE_SECONDS = 2 ** 24;
const LEAST_UPLOAD_SECONDS = 10;

const UNFINISHED = Prisma.sql`state NOT IN ('done', 'failed')`;

/**
 * Content-addressed files, and their collection. An object is noted in the database before it is written, with a time
 * until which it is safe. After that time it is removed, unless a tone, a version that can be restored or an
 * unfinished job uses it.
 */
@Injectable()
export class Objects {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
  ) {}

  /** Stores content, which is safe for the grace period even if nothing refers to it. Replaces a damaged copy. */
  put(content: Uint8Array, keeping?: Keeping): Promise<ObjectRef>;
  put(contents: Uint8Array[], keeping?: Keeping): Promise<ObjectRef[]>;
  async put(content: Uint8Array | Uint8Array[], keeping: Keeping = {}): Promise<ObjectRef | ObjectRef[]> {
    const contents = Array.isArray(content) ? content : [content];
    const refs = contents.map((bytes) => ({ sha256: sha256Of(bytes), bytes: bytes.length }));
    const distinct = new Map(refs.map(({ sha256 }, index) => [sha256, contents[index]]));
    if (distinct.size === 0) return [];
    const known = await this.note(
      [...distinct].map(([sha256, { length }]) => ({ sha256, bytes: length })),
      keeping,
    );
    await Promise.all(
      [...distinct].map(async ([sha256, bytes]) => {
        if (known.has(sha256) && (await this.isIntact(sha256))) return;
        await this.store.put(contentKey(sha256), bytes);
        if (known.has(sha256)) keeping.onRepair?.(sha256);
      }),
    );
    return Array.isArray(content) ? refs : refs[0];
  }

  /** Stores what `produce` writes, in constant memory. Nothing is stored if it fails. */
  async write<T>(
    keeping: Keeping,
    produce: (write: (bytes: Uint8Array) => Promise<void>) => Promise<T>,
  ): Promise<[T, ObjectRef]> {
    const pipe = new PassThrough().on('error', () => undefined);
    const storing = this.store.putContent(this.notedAtEnd(pipe, keeping));
    const settled = storing.catch(() => undefined);
    try {
      const output = await produce(async (bytes) => {
        // A pipe that the store has let go of never drains, and `storing` says why.
        if (!pipe.write(bytes)) await Promise.race([once(pipe, 'drain').catch(() => storing), storing]);
      });
      pipe.end();
      const { sha256, bytes } = await storing;
      return [output, { sha256, bytes }];
    } catch (error) {
      pipe.destroy();
      await settled;
      throw error;
    }
  }

  read(sha256: string): Promise<Buffer> {
    return this.store.read(contentKey(sha256));
  }

  stream(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    return this.store.stream(contentKey(sha256));
  }

  async isIntact(sha256: string): Promise<boolean> {
    try {
      return (await this.store.hash(contentKey(sha256))) === sha256;
    } catch (error) {
      if (error instanceof ObjectMissingError) return false;
      throw error;
    }
  }

  /** Keeps the collector off objects until `tx`, which will refer to them, has ended. Throws if one is gone already. */
  async claim(tx: Prisma.TransactionClient, hashes: string[]): Promise<void> {
    if (hashes.length === 0) return;
    const rows = await tx.$queryRaw<{ sha256: string }[]>`
      SELECT sha256 FROM objects WHERE sha256 = ANY(${hashes}::text[]) ORDER BY 1 FOR KEY SHARE`;
    const present = new Set(rows.map(({ sha256 }) => sha256));
    const gone = hashes.find((sha256) => !present.has(sha256));
    if (gone) throw new ObjectMissingError(contentKey(gone));
  }

  /** Notes that something stopped using these objects, so that the collector looks at them again. */
  async release(tx: Prisma.TransactionClient, hashes: (string | null)[]): Promise<void> {
    const released = hashes.filter((hash) => hash !== null);
    if (released.length === 0) return;
    await tx.$executeRaw`
      UPDATE objects SET keep_until = GREATEST(keep_until, now() + ${this.graceSeconds} * interval '1 second')
      WHERE sha256 IN (SELECT sha256 FROM objects WHERE sha256 = ANY(${released}::text[]) ORDER BY 1 FOR NO KEY UPDATE)`;
  }

  /** Ends the time of objects that only one-off work has stored. The collector still spares those that are in use. */
  async discard(tx: Prisma.TransactionClient, hashes: string[]): Promise<void> {
    await tx.$executeRaw`
      UPDATE objects SET keep_until = now() + ${DISCARD_SECONDS}::float8 * interval '1 second'
      WHERE sha256 IN (
        SELECT sha256 FROM objects WHERE sha256 = ANY(${hashes}::text[]) AND one_off ORDER BY 1 FOR UPDATE)`;
  }

  /** Lets the uploads of a one-off request go soon after their job ends. Content that is also a result keeps its time. */
  async letGo(uploads: ObjectRef[]): Promise<void> {
    const large = uploads.filter(({ bytes }) => bytes * this.oneOffGraceSeconds > UPLOAD_BYTE_SECONDS);
    if (large.length === 0) return;
    await this.db.$executeRaw`
      UPDATE objects SET keep_until = LEAST(keep_until, ${this.uploadDeadline})
      WHERE sha256 IN (
        SELECT sha256 FROM objects WHERE sha256 = ANY(${large.map(({ sha256 }) => sha256)}::text[]) AND one_off
          AND keep_until <= now() + ${this.oneOffGraceSeconds + 1} * interval '1 second'
        ORDER BY 1 FOR NO KEY UPDATE)`;
  }

  /** Removes the objects that are past their time and unused. */
  async collect(signal?: AbortSignal): Promise<void> {
    let examined: number;
    do examined = await this.db.$transaction((tx) => this.collectBatch(tx));
    while (examined === COLLECTION_BATCH && !signal?.aborted);
  }

  /** Removes these objects now, without a grace period, unless something else uses them. */
  async erase(hashes: string[]): Promise<void> {
    await this.db.$transaction(async (tx) => {
      const due = await tx.$queryRaw<{ sha256: string }[]>`
        UPDATE objects SET keep_until = now() - interval '1 second' WHERE sha256 IN (
          SELECT sha256 FROM objects WHERE sha256 = ANY(${hashes}::text[]) AND sha256 NOT IN (
            SELECT result ->> 'sha256' FROM jobs WHERE result ->> 'sha256' = ANY(${hashes}::text[]))
          ORDER BY 1 FOR UPDATE)
        RETURNING sha256`;
      await this.removeUnused(tx, due);
    });
  }

  private get graceSeconds(): number {
    return this.settings.objectGraceSeconds;
  }

  private get oneOffGraceSeconds(): number {
    return Math.min(this.graceSeconds, ONE_OFF_GRACE_SECONDS);
  }

  /** For a row of `objects`. */
  private get uploadDeadline(): Prisma.Sql {
    const seconds = Prisma.sql`GREATEST(${UPLOAD_BYTE_SECONDS}::float8 / (bytes + 1.0), ${LEAST_UPLOAD_SECONDS}::float8)`;
    return Prisma.sql`now() + LEAST(${seconds}, ${this.oneOffGraceSeconds}::float8) * interval '1 second'`;
  }

  /**
   * Resolves to the hashes that were noted before. This waits for a collector that is removing the same content, so a
   * write after it comes after that delete.
   */
  private async note(refs: ObjectRef[], { keepSeconds = 0, oneOff = false, heldBy }: Keeping): Promise<Set<string>> {
    const seconds = keepSeconds + (oneOff ? this.oneOffGraceSeconds : this.graceSeconds);
    const noted = await this.db.$queryRaw<{ sha256: string; isNew: boolean }[]>`
      INSERT INTO objects (sha256, bytes, keep_until, one_off, held_by)
      SELECT *, now() + ${seconds} * interval '1 second', ${oneOff}, ${heldBy ? [heldBy] : []}::uuid[]
      FROM unnest(${refs.map(({ sha256 }) => sha256)}::text[], ${refs.map(({ bytes }) => bytes)}::int[]) ORDER BY 1
      ON CONFLICT (sha256) DO UPDATE SET keep_until = GREATEST(objects.keep_until, excluded.keep_until),
        one_off = objects.one_off AND excluded.one_off,
        held_by = excluded.held_by || ARRAY(SELECT id FROM jobs WHERE id = ANY(objects.held_by) AND ${UNFINISHED})
      RETURNING sha256, xmax = 0 AS "isNew"`;
    return new Set(noted.flatMap(({ sha256, isNew }) => (isNew ? [] : sha256)));
  }

  /** The store spools a stream to its end before it writes the object, and only then is the hash known. */
  private async *notedAtEnd(content: AsyncIterable<Buffer>, keeping: Keeping): AsyncGenerator<Buffer> {
    const hash = createHash('sha256');
    let bytes = 0;
    for await (const piece of content) {
      hash.update(piece);
      bytes += piece.length;
      yield piece;
    }
    await this.note([{ sha256: hash.digest('hex'), bytes }], keeping);
  }

  private async collectBatch(tx: Prisma.TransactionClient): Promise<number> {
    const due = await tx.$queryRaw<{ sha256: string }[]>`
      SELECT sha256 FROM objects WHERE keep_until < now()
      ORDER BY keep_until LIMIT ${COLLECTION_BATCH} FOR UPDATE SKIP LOCKED`;
    await this.removeUnused(tx, due);
    return due.length;
  }

  private async removeUnused(tx: Prisma.TransactionClient, due: { sha256: string }[]): Promise<void> {
    if (due.length === 0) return;
    // A statement of its own, so that it sees every reference committed before the locks were taken.
    const unused = await tx.$queryRaw<{ sha256: string }[]>`
      WITH inputs AS (
        SELECT jsonb_path_query(payload, 'strict $.source.**.sha256', silent => true) #>> '{}' AS sha256
        FROM jobs WHERE expires_at IS NOT NULL AND ${UNFINISHED}
        UNION ALL
        SELECT unnest(objects) FROM staged_changes WHERE status = 'processing'
      ), examined AS (
        UPDATE objects o SET keep_until = CASE
          WHEN EXISTS (SELECT FROM tones WHERE sha256 = o.sha256)
            OR EXISTS (SELECT FROM renditions WHERE sha256 = o.sha256)
            OR EXISTS (SELECT FROM tones WHERE artwork_sha256 = o.sha256)
            OR (SELECT count(*) > 0 FROM tone_snapshots WHERE objects @> ARRAY[o.sha256])
            OR (SELECT count(*) > 0 FROM tones
                WHERE side_files @> jsonb_build_array(jsonb_build_object('sha256', o.sha256))) THEN NULL
          WHEN o.one_off AND o.sha256 IN (SELECT sha256 FROM inputs) THEN ${this.uploadDeadline}
          WHEN o.sha256 IN (SELECT sha256 FROM inputs)
            OR EXISTS (SELECT FROM jobs WHERE id = ANY(o.held_by) AND ${UNFINISHED})
            THEN now() + ${this.oneOffGraceSeconds} * interval '1 second'
          ELSE keep_until END
        WHERE sha256 = ANY(${due.map(({ sha256 }) => sha256)}::text[])
        RETURNING sha256, keep_until
      )
      SELECT sha256 FROM examined WHERE keep_until < now()`;
    const hashes = unused.map(({ sha256 }) => sha256);
    for (const sha256 of hashes) await this.store.delete(contentKey(sha256));
    await tx.storedObject.deleteMany({ where: { sha256: { in: hashes } } });
  }
}
