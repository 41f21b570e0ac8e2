import { type ArgumentMetadata, Injectable, type PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { Refusal } from '#catalog';

const MOST_ISSUES = 5;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A parameter without a value, as in `?tree`, is on. */
const BOOLEANS = new Map([
  ...['', 'true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

/** Checks what a client sent, or refuses it with the names of what is wrong. */
export function parseRequest<Output>(schema: z.ZodType<Output>, value: unknown, what: string): Output {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, MOST_ISSUES).map(({ path, message }) => {
    return path.length > 0 ? `${path.join('.')}: ${message}` : message;
  });
  throw new Refusal('invalid-request', `In ${what}, ${issues.join('; ')}`.slice(0, 1000));
}

/** Text from a query as the type that `schema` wants, where it can be read so. An empty value is an absent one. */
function fromText(schema: unknown, value: unknown): unknown {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return fromText(schema.unwrap(), value);
  if (schema instanceof z.ZodArray) {
    const items = [value].flat().flatMap((each) => String(each).split(','));
    return items.filter(Boolean).map((item) => fromText(schema.element, item));
  }
  if (typeof value !== 'string') return value;
  if (schema instanceof z.ZodBoolean) return BOOLEANS.get(value.toLowerCase()) ?? value;
  if (value === '') return undefined;
  const wantsNumber =
    schema instanceof z.ZodNumber ||
    (schema instanceof z.ZodLiteral && [...schema.values].every((each) => typeof each === 'number'));
  return wantsNumber && DECIMAL.test(value) ? Number(value) : value;
}

/** A misspelt parameter is refused, since ignoring `maxbytes` would give a file that is silently too large. */
function parseQuery(schema: z.ZodObject, query: Record<string, unknown>): unknown {
  const entries = Object.entries(query).map(([name, value]) => {
    if (Object.hasOwn(schema.shape, name)) return [name, fromText(schema.shape[name], value)];
    const known = Object.keys(schema.shape).join(', ') || 'none';
    throw new Refusal('invalid-request', `There is no parameter ${JSON.stringify(name)}; this route takes ${known}`);
  });
  return parseRequest(schema, Object.fromEntries(entries), 'the query');
}

/** Applies the zod schema of a `@Query`, `@Param` or `@Body`, which is also the schema in the OpenAPI document. */
@Injectable()
export class SchemaPipe implements PipeTransform {
  transform(value: unknown, { type, schema, data }: ArgumentMetadata): unknown {
    if (!(schema instanceof z.ZodType)) return value;
    if (type === 'query' && schema instanceof z.ZodObject) return parseQuery(schema, value as Record<string, unknown>);
    if (type === 'param' && schema instanceof z.ZodUUID && !schema.safeParse(value).success) {
      throw new Refusal('not-found', 'Nothing has that id');
    }
    return parseRequest(schema, value, type === 'body' ? 'the JSON body' : `\`${data ?? type}\``);
  }
}
