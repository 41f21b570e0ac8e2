import type { Prisma } from '../generated/prisma/client.js';

/** JSON.stringify escapes only unpaired surrogates. Every other escape is matched too, to keep in step with `\\`. */
const ESCAPE = /\\(?:(u0000|ud[89a-f][0-9a-f]{2})|.)/g;

/** JSON that PostgreSQL accepts: text from files may hold NUL or half a surrogate pair, which it does not. */
export function storableJson(value: unknown): string {
  return JSON.stringify(value).replace(ESCAPE, (escape, unstorable) => (unstorable ? '\ufffd' : escape));
}

/** The same, for a Json field of Prisma. */
export function storable(value: object): Prisma.InputJsonObject {
  return JSON.parse(storableJson(value)) as Prisma.InputJsonObject;
}
