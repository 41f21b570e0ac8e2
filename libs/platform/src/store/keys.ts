import { createHash } from 'node:crypto';

const CONTENT_KEY = /^content\/[0-9a-f]{2}\/([0-9a-f]{64})$/;

/** No segment starts with a dot, so a key can neither leave the store's folder nor name its scratch files. */
const SAFE_KEY = /^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/;

export const CONTENT_PREFIX = 'content/';

export function sha256Of(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Where the content with this hash is stored. */
export function contentKey(sha256: string): string {
  return `${CONTENT_PREFIX}${sha256.slice(0, 2)}/${sha256}`;
}

/** The hash that a content key promises; undefined for any other key. */
export function hashOfKey(key: string): string | undefined {
  return CONTENT_KEY.exec(key)?.[1];
}

export function assertSafeKey(key: string): void {
  if (!SAFE_KEY.test(key)) throw new RangeError(`Not an object key: ${JSON.stringify(key)}`);
}
