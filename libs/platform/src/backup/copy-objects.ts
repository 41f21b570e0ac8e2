import { Readable } from 'node:stream';
import type { ObjectInfo } from '../store/adapter.js';
import { hashOfKey } from '../store/keys.js';
import { ObjectMissingError, type ObjectStore } from '../store/object-store.js';

export interface CopiedObjects {
  count: number;
  bytes: number;
  /** Keys whose content does not match their hash. They are left out, so that they are never served as good. */
  damaged: string[];
}

const AT_ONCE = 8;

/** Copies every object, and checks each hash on the way. Content that the target already has is not copied again. */
export async function copyObjects(from: ObjectStore, to: ObjectStore): Promise<CopiedObjects> {
  const copied: CopiedObjects = { count: 0, bytes: 0, damaged: [] };

  async function isCopied({ key, bytes }: ObjectInfo, promised: string | undefined): Promise<boolean> {
    return promised !== undefined && (await to.stat(key))?.bytes === bytes && (await to.hash(key)) === promised;
  }

  async function copy(object: ObjectInfo): Promise<void> {
    const { key } = object;
    const promised = hashOfKey(key);
    if (!(await isCopied(object, promised))) {
      const { sha256 } = await to.put(key, await from.stream(key));
      if (promised !== undefined && sha256 !== promised) {
        copied.damaged.push(key);
        return to.delete(key);
      }
    }
    copied.count++;
    copied.bytes += object.bytes;
  }

  await Readable.from(from.list()).forEach(
    (object: ObjectInfo) =>
      copy(object).catch((error: unknown) => {
        // A running service has collected it since it was listed.
        if (!(error instanceof ObjectMissingError)) throw error;
      }),
    { concurrency: AT_ONCE },
  );
  return copied;
}
