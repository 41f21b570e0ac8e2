import { parse as parseDisposition } from 'content-disposition';
import type { FastifyRequest } from 'fastify';
import { Refusal, type UploadedPart } from '#catalog';
import { errorMessage, type Settings } from '#platform';

type Limits = Pick<Settings, 'maxImportBytes' | 'maxManifestBytes'>;
type Part = UploadedPart['part'];

const LONGEST_NAME = 255;
const MOST_PARTS = 3;
const ZIP_START = Buffer.from('PK');
const PART_OF_FIELD = new Map<string, Part>([
  ['file', 'archive'],
  ['manifest', 'manifest'],
]);

function assertWithinLimit(part: Part, bytes: number, { maxImportBytes, maxManifestBytes }: Limits): void {
  if (part === 'archive' && bytes > maxImportBytes) {
    throw new Refusal('limit-import-size', `The limit is ${maxImportBytes} bytes in an import; this one has more`);
  }
  if (part === 'manifest' && bytes > maxManifestBytes) {
    throw new Refusal('limit-manifest-size', `The limit is ${maxManifestBytes} bytes in a manifest; this one has more`);
  }
}

function notZip(): Refusal {
  return new Refusal('import-not-zip', 'The upload is not a ZIP archive');
}

function asRefusal(error: unknown): unknown {
  return error instanceof Refusal
    ? error
    : new Refusal('invalid-request', `The body is cut off or malformed: ${errorMessage(error)}`);
}

/** Passes a file on piece by piece, and stops at the first piece that shows it to be too large or no ZIP. */
async function* checked(part: Part, body: AsyncIterable<Buffer>, limits: Limits): AsyncIterable<Buffer> {
  let bytes = 0;
  try {
    for await (const piece of body) {
      const expected = part === 'archive' ? ZIP_START.subarray(bytes, bytes + piece.length) : Buffer.alloc(0);
      if (!expected.equals(piece.subarray(0, expected.length))) throw notZip();
      assertWithinLimit(part, (bytes += piece.length), limits);
      yield piece;
    }
  } catch (error) {
    throw asRefusal(error);
  }
  if (part === 'archive' && bytes === 0) throw notZip();
}

function cleanName(name: string | undefined): string | undefined {
  return (
    [...(name ?? '').replace(/[\p{Cc}\p{Cs}]/gu, '').normalize('NFC')].slice(0, LONGEST_NAME).join('') || undefined
  );
}

async function* formParts(request: FastifyRequest, limits: Limits): AsyncIterable<UploadedPart> {
  const seen = new Set<Part>();
  const options = { isPartAFile: () => true, limits: { parts: MOST_PARTS, fileSize: Infinity } };
  try {
    for await (const { fieldname, filename, file } of request.files(options)) {
      const part = PART_OF_FIELD.get(fieldname);
      if (!part || seen.has(part)) {
        const expected = 'send one `file` and at most one `manifest`, with any options in the query';
        throw new Refusal(
          'invalid-request',
          `The multipart field ${JSON.stringify(fieldname)} is unexpected; ${expected}`,
        );
      }
      seen.add(part);
      yield { part, name: cleanName(filename), content: checked(part, file, limits) };
    }
  } catch (error) {
    throw asRefusal(error);
  }
}

/** The archive of a request, and any manifest beside it, as streams. Nothing is held in memory. */
export async function* uploadedParts(request: FastifyRequest, limits: Limits): AsyncIterable<UploadedPart> {
  if (request.isMultipart()) {
    yield* formParts(request, limits);
    return;
  }
  const { 'content-length': length, 'content-disposition': disposition } = request.headers;
  assertWithinLimit('archive', Number(length), limits);
  const body = request.raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  const name = cleanName(disposition && parseDisposition(disposition).parameters.filename);
  yield { part: 'archive', name, content: checked('archive', body, limits) };
}
