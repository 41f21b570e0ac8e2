const BOUNDS = {
  'at least': ['minimum', 'minLength', 'minItems'],
  'at most': ['maximum', 'maxLength', 'maxItems'],
};

class SchemaWalker {
  /** `isInput`: the caller sends it, so what it requires is a demand. In an answer that is an offer. */
  constructor(document, surface, isInput) {
    Object.assign(this, { document, surface, isInput });
  }

  walk(subject, schema, parents = []) {
    this.surface.add(subject);
    if (typeof schema !== 'object' || parents.includes(schema)) return;
    const inside = [...parents, schema];
    if (schema.$ref) return this.walk(subject, this.document.components.schemas[schema.$ref.split('/').at(-1)], inside);
    this.surface.add(subject, ...this.traitsOf(schema));
    for (const part of [schema.allOf, schema.anyOf, schema.oneOf].flatMap((parts) => parts ?? []))
      this.walk(subject, part, inside);
    for (const [name, field] of Object.entries(schema.properties ?? {})) this.walk(`${subject}.${name}`, field, inside);
    if (schema.items) this.walk(`${subject}[]`, schema.items, inside);
    if (schema.additionalProperties) this.walk(`${subject}.*`, schema.additionalProperties, inside);
  }

  traitsOf(schema) {
    const values = (schema.enum ?? []).map((value) => JSON.stringify(value));
    const required = (schema.required ?? []).map((name) => `${this.isInput ? 'requires' : 'always has'} ${name}`);
    // Whoever takes or gives any number also serves a program that knows only whole ones.
    const types = schema.type === 'number' ? ['number', 'integer'] : [schema.type ?? []].flat();
    const traits = [...types, ...values, ...required];
    if (!this.isInput) return traits;
    if (schema.nullable) traits.push('null');
    if (schema.type === 'string' && !schema.enum) traits.push('any value');
    if (['string', 'number', 'boolean'].includes(typeof schema.default)) traits.push(`default ${schema.default}`);
    for (const [bound, keywords] of Object.entries(BOUNDS))
      traits.push(...keywords.filter((keyword) => keyword in schema).map((keyword) => `${bound} ${schema[keyword]}`));
    return traits;
  }

  walkContent(subject, { content = {} }) {
    this.surface.add(subject, ...Object.keys(content));
    for (const { schema } of Object.values(content)) this.walk(subject, schema);
  }
}

/** Every route of the OpenAPI document, with its scope, parameters, body and answers. */
export async function readRoutes({ load }, surface) {
  const document = await (await load('#api')).createOpenApiDocument();
  const [inputs, outputs] = [true, false].map((isInput) => new SchemaWalker(document, surface, isInput));
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const [method, operation] of Object.entries(operations)) {
      const route = `${method.toUpperCase()} ${path}`;
      // Generated clients name their methods after the operation.
      surface.add(route, operation.operationId, `scope ${operation['x-scope']}`);
      for (const { name, in: place, required, schema } of operation.parameters ?? []) {
        inputs.walk(`${route} ${place} ${name}`, schema);
        if (required) surface.add(route, `requires ${name}`);
      }
      if (operation.requestBody) inputs.walkContent(`${route} body`, operation.requestBody);
      for (const [status, response] of Object.entries(operation.responses))
        outputs.walkContent(`${route} ${status}`, response);
    }
  }
}
