import type { OpenAPIObject, ReferenceObject, SchemaObject } from '@nestjs/swagger';

const CONTROLS = String.raw`\x00-\x1F\x7F-\x9F`;

/** Python's `re`, and JavaScript without the `u` flag, know no Unicode properties. */
const PLAIN_SPELLINGS: [string, string][] = [
  [String.raw`\P{Cc}`, `[^${CONTROLS}]`],
  [String.raw`\p{Cc}`, CONTROLS],
  // An engine that reads UTF-16 would refuse every emoji for its surrogates.
  [String.raw`\p{Cs}`, ''],
];

/** A generator makes these into objects, and then fails to match its pattern against one. */
const TYPED_FORMATS = ['uuid', 'date', 'date-time'];

function mendPattern(schema: SchemaObject): void {
  if (typeof schema.pattern !== 'string') return;
  if (TYPED_FORMATS.includes(schema.format ?? '')) delete schema.pattern;
  else schema.pattern = PLAIN_SPELLINGS.reduce((pattern, [from, to]) => pattern.replaceAll(from, to), schema.pattern);
}

/** In OpenAPI 3.0.3, `nullable` means nothing without a `type` beside it. */
function mendNullable(schema: SchemaObject, { components }: OpenAPIObject): void {
  if (schema.nullable !== true || schema.type) return;
  const typeOf = (part: SchemaObject | ReferenceObject): SchemaObject['type'] =>
    '$ref' in part ? typeOf(components!.schemas![part.$ref.split('/').at(-1)!]) : part.type;
  const types = new Set((schema.allOf ?? schema.anyOf ?? schema.oneOf ?? []).map(typeOf));
  if (types.size === 1) [schema.type] = types;
}

/** Rewrites what only JavaScript's validators would take. */
export function makePortable(document: OpenAPIObject): void {
  const visit = (node: unknown): void => {
    if (typeof node !== 'object' || node === null) return;
    mendPattern(node);
    mendNullable(node, document);
    Object.values(node).forEach(visit);
  };
  visit(document);
}
