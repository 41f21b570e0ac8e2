import { createHash } from 'node:crypto';
import { z } from 'zod';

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

export function differ(a: unknown, b: unknown): boolean {
  return canonicalJson(a) !== canonicalJson(b);
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(canonicalJson(value)).digest('hex');
}
