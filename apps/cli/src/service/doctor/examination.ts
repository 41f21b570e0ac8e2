import { Readable } from 'node:stream';
import { forgetObjects } from '#catalog';
import { CONTENT_PREFIX, contentKey, hashOfKey, ObjectMissingError, type ObjectInfo, type Platform } from '#platform';
import { forEachReference, usesOf, type Reference, type Use } from './references.js';

export interface Finding {
  sha256: string;
  problem: 'missing' | 'damaged';
  /** False for an uploaded file, which only a backup or a new upload brings back. */
  remakeable: boolean;
  uses: Use[];
}

export interface Examination {
  checked: number;
  findings: Finding[];
  /** Objects in the store that the database has never heard of. */
  strays: number;
}

const AT_ONCE = 8;
const BATCH = 1000;

async function problemOf(
  { store }: Platform,
  { sha256, bytes }: Reference,
  quick: boolean,
): Promise<Finding['problem'] | undefined> {
  const key = contentKey(sha256);
  try {
    if (!quick) return (await store.hash(key)) === sha256 ? undefined : 'damaged';
    const stored = await store.stat(key);
    if (!stored) return 'missing';
    return stored.bytes === bytes ? undefined : 'damaged';
  } catch (error) {
    if (error instanceof ObjectMissingError) return 'missing';
    throw error;
  }
}

async function* batchesOf<T>(items: AsyncIterable<T> | Iterable<T>): AsyncIterable<T[]> {
  let batch: T[] = [];
  for await (const item of items) {
    if (batch.push(item) < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

async function countStrays({ db, store }: Platform, objects: ObjectInfo[], adoptUntil?: Date): Promise<number> {
  const stored = objects.flatMap(({ key, bytes }) => {
    const sha256 = hashOfKey(key);
    return sha256 ? [{ sha256, bytes }] : [];
  });
  const rows = await db.storedObject.findMany({ where: { sha256: { in: stored.map(({ sha256 }) => sha256) } } });
  const known = new Set(rows.map(({ sha256 }) => sha256));
  const strays: typeof stored = [];
  for (const unknown of stored.filter(({ sha256 }) => !known.has(sha256))) {
    // A running service may have collected it since it was listed.
    if (await store.stat(contentKey(unknown.sha256))) strays.push(unknown);
  }
  if (adoptUntil) {
    // The collector then removes each that nothing uses, by the rules that make this safe beside a running service.
    const data = strays.map((stray) => ({ ...stray, keepUntil: adoptUntil }));
    await db.storedObject.createMany({ data, skipDuplicates: true });
  }
  return strays.length;
}

/** Compares database and store, both ways. With `repair`, has workers remake what they can and collect the strays. */
export async function examine(
  platform: Platform,
  { quick, repair }: { quick: boolean; repair: boolean },
): Promise<Examination> {
  await platform.store.check();
  let checked = 0;
  const suspects: Omit<Finding, 'uses'>[] = [];
  await forEachReference(platform, (references) => {
    checked += references.length;
    const check = async (reference: Reference): Promise<void> => {
      const problem = await problemOf(platform, reference, quick);
      if (problem) suspects.push({ sha256: reference.sha256, problem, remakeable: !reference.uploaded });
    };
    return Readable.from(references).forEach(check, { concurrency: AT_ONCE });
  });

  const uses = await usesOf(
    platform,
    suspects.map(({ sha256 }) => sha256),
  );
  const findings = suspects.flatMap((suspect) =>
    uses.has(suspect.sha256) ? { ...suspect, uses: uses.get(suspect.sha256)! } : [],
  );
  if (repair) {
    const hashes = findings.filter(({ remakeable }) => remakeable).map(({ sha256 }) => sha256);
    for await (const batch of batchesOf(hashes)) await forgetObjects(platform, batch);
  }

  let strays = 0;
  const adoptUntil = repair ? new Date(Date.now() + platform.settings.objectGraceSeconds * 1000) : undefined;
  for await (const objects of batchesOf(platform.store.list(CONTENT_PREFIX)))
    strays += await countStrays(platform, objects, adoptUntil);
  return { checked, findings, strays };
}
