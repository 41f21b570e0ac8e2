import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Prisma } from '#platform';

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

/** Text from a client that can be stored as it is. */
export function storableText(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength)
    .refine((text) => !/[\0\p{Cs}]/u.test(text), 'Must not hold NUL or an unpaired surrogate');
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Equal for equal values, whatever the order of their keys; jsonb does not keep that order. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, withSortedKeys);
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(canonicalJson(value)).digest('hex');
}
