import type { OpenAPIObject, OperationObject, ParameterObject, ResponseObject } from '@nestjs/swagger';
import { declareHeaders } from '../http/response-headers.js';
import { BINARY, FILE_EXTENSION } from '../http/route.js';

type Operation = OperationObject & { [FILE_EXTENSION]?: string[] };

const CONDITIONS = Object.entries({
  Range: 'One range of bytes, as in `bytes=0-1023`.',
  'If-Range': 'Send the whole file unless this is still its ETag.',
  'If-None-Match': 'Answer 304 if this is still its ETag.',
}).map(([name, description]): ParameterObject => ({ name, in: 'header', description, schema: { type: 'string' } }));

/**
 * Nest gives a body one schema for all its media types, so the raw form of an upload is added here. It may have any
 * type. Saying so also lets a TypeScript client pass a `FormData` or a `Blob`, where it would want a string for a file.
 */
function addRawUpload({ requestBody: body }: Operation): void {
  if (!body || !('content' in body) || !body.content['multipart/form-data']) return;
  body.content['application/octet-stream'] = { schema: BINARY };
  body.content['*/*'] = { schema: {} };
}

/** What `FileSender` adds to an answer. Ranges and conditions apply to GET alone. */
function addFile(operation: Operation, isGet: boolean): void {
  const mediaTypes = operation[FILE_EXTENSION];
  if (!mediaTypes) return;
  delete operation[FILE_EXTENSION];
  const whole = operation.responses[200] as ResponseObject;
  const files = Object.fromEntries(mediaTypes.map((mediaType) => [mediaType, { schema: BINARY }]));
  whole.content = { ...files, ...whole.content };
  const validators = declareHeaders(['ETag', 'Cache-Control']);
  whole.headers = { ...validators, ...declareHeaders(['Accept-Ranges', 'Content-Disposition']), ...whole.headers };
  if (!isGet) return;
  operation.parameters = [...(operation.parameters ?? []), ...CONDITIONS];
  const range = declareHeaders(['Content-Range']);
  operation.responses[206] = {
    description: 'The bytes that `Range` asked for',
    headers: { ...whole.headers, ...range },
    // Part of a JSON document is no JSON, and a client that took it for a possible answer would lose the document's type.
    content: whole.content['application/json'] ? undefined : files,
  };
  operation.responses[304] = { description: 'The ETag in `If-None-Match` is still current', headers: validators };
  Object.assign((operation.responses.default as ResponseObject).headers!, range);
}

/** Adds what decorators cannot say. */
export function completeOperations({ paths }: OpenAPIObject): void {
  for (const path of Object.values(paths)) {
    for (const operation of [path.get, path.post, path.put].flatMap((each) => each ?? [])) {
      addRawUpload(operation);
      addFile(operation, operation === path.get);
    }
  }
}
