import ipaddr from 'ipaddr.js';
import { z } from 'zod';

const BYTES_PER_UNIT: Record<string, number> = {
  '': 1,
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
};

export const text = z.string();

export const flag = z.stringbool({ error: 'must be true or false' });

/** Values separated by commas. */
export const list = z.string().transform((value) => value.split(',').flatMap((item) => item.trim() || []));

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): z.ZodType<number, string> {
  const error = `must be a whole number ${max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`}`;
  return z
    .string()
    .refine((value) => /^\d+$/.test(value) && Number(value) >= min && Number(value) <= max, { error })
    .transform(Number);
}

/** A duration short enough for a timer, whose limit is 2^31 ms. */
export const timeoutSeconds = integer(1, 2_000_000);

/** A number of bytes, with an optional unit: `16MiB`. */
export const size = z
  .string()
  .transform((value) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(value.toLowerCase()) ?? [];
    return Math.floor(Number(amount) * BYTES_PER_UNIT[unit]);
  })
  .refine((bytes) => bytes >= 1, { error: 'must be a size such as 500000, 64KiB or 16MiB' });

export function url(...schemes: string[]): z.ZodType<string, string> {
  return z.string().refine((value) => URL.canParse(value) && schemes.includes(new URL(value).protocol.slice(0, -1)), {
    error: `must be a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
  });
}

export function oneOf<const Values extends readonly string[]>(...values: Values): z.ZodType<Values[number], string> {
  return z.enum(values, { error: `must be one of ${values.join(', ')}` });
}

/** A scheme and host with no path, as browsers send it and as S3 endpoints are given. */
export function isOrigin(value: string): boolean {
  return URL.canParse(value) && new URL(value).href === `${new URL(value).origin}/`;
}

export function isAddressRange(value: string): boolean {
  return ipaddr.isValid(value) || ipaddr.isValidCIDR(value);
}

/** The port may be left out. */
export function isHostAndPort(value: string): boolean {
  return URL.canParse(`redis://${value}`) && new URL(`redis://${value}`).host === value;
}
