import { type ByteSource, windowedSource } from '#archives';
import type { ObjectStore } from '#platform';

/** An object of the store. */
export function storedSource(store: ObjectStore, key: string, size: number): ByteSource {
  return windowedSource(size, async (start, end) =>
    Buffer.concat(await (await store.stream(key, { start, end: end - 1 })).toArray()),
  );
}
