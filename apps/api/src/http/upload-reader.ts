import type { MultipartFile } from '@fastify/multipart';
import { Injectable } from '@nestjs/common';
import { parse as parseDisposition } from 'content-disposition';
import type { FastifyRequest } from 'fastify';
import { type NamedObject, type ObjectRef, Objects, Refusal } from '#catalog';
import { HEAD_BYTES, startsLikeRecording } from '#media';
import { errorMessage, ServiceUnavailableError, Settings, sha256Of } from '#platform';
import { AcceptsFile } from './bodies.js';
import { BINARY } from './route.js';

const MOST_PARTS = 66;
const MOST_METADATA_BYTES = 2 ** 20;
const LONGEST_NAME = 1024;
const SIDE_FILE_FIELD = /^side(Files?)?(\[\])?$/;

export interface UploadedFile extends ObjectRef {
  name: string | null;
}

/** A file that has been read. Without `content`, it is in the store already. */
type Received = ObjectRef & { content?: Buffer };

interface Body {
  file: Received & { name?: string };
  sideFiles: (UploadedFile & { content: Buffer })[];
  metadata: unknown;
}

/** A tone as it was sent. */
export interface Upload {
  file: UploadedFile;
  sideFiles: NamedObject[];
  /** The file and its side files, for the store. A large recording went there as it arrived. */
  contents: Buffer[];
  /** The same files, with such a recording among them. */
  received: Received[];
  /** Not checked yet. */
  metadata: unknown;
}

/** Documents a route whose body `UploadReader` reads. */
export function AcceptsTone(metadata: string): MethodDecorator {
  return AcceptsFile({
    metadata: { type: 'string', description: `JSON: ${metadata}` },
    sideFiles: { type: 'array', items: BINARY, description: 'Files that the tone refers to: XIH, XKM, banks, waves.' },
  });
}

function invalid(message: string): Refusal {
  return new Refusal('invalid-request', message);
}

async function collect(body: AsyncIterable<Buffer>, limit: number, refusal: () => Refusal): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const piece of body) {
    length += piece.length;
    if (length > limit) throw refusal();
    pieces.push(piece);
  }
  return Buffer.concat(pieces, length);
}

function held(content: Buffer): Required<Received> {
  return { content, sha256: sha256Of(content), bytes: content.length };
}

function cleanName(name: string | undefined): string | null {
  const clean = name?.replace(/[\p{Cc}\p{Cs}]/gu, '').normalize('NFC');
  if (clean && clean.length > LONGEST_NAME) throw invalid(`A file name can have at most ${LONGEST_NAME} characters`);
  return clean || null;
}

function parseMetadata(content: Buffer): unknown {
  try {
    // TextDecoder also drops the byte order mark that some editors write.
    const text = new TextDecoder('utf-8', { fatal: true }).decode(content);
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch (error) {
    throw invalid(`The field \`metadata\` is not JSON in UTF-8: ${errorMessage(error)}`);
  }
}

/** Reads a tone's upload, within the limits. */
@Injectable()
export class UploadReader {
  constructor(
    private readonly settings: Settings,
    private readonly objects: Objects,
  ) {}

  /** `fileName` names a file that is sent as the raw body. */
  async read(request: FastifyRequest, fileName?: string): Promise<Upload> {
    const { file, sideFiles, metadata } = request.isMultipart()
      ? await this.readForm(request)
      : await this.readRaw(request);
    if (file.bytes === 0) {
      throw new Refusal('empty-file', 'The file is empty. Send it as the raw body, or as multipart field `file`');
    }
    return {
      file: { name: cleanName(fileName ?? file.name), sha256: file.sha256, bytes: file.bytes },
      sideFiles: sideFiles.map(({ name, sha256, bytes }) => ({ name: name ?? '', sha256, bytes })),
      contents: [file, ...sideFiles].flatMap(({ content }) => content ?? []),
      received: [file, ...sideFiles],
      metadata,
    };
  }

  private enforceLimit(isRecording: boolean, bytes: number): void {
    const limit = isRecording ? this.settings.maxRecordingBytes : this.settings.maxFileBytes;
    if (bytes <= limit) return;
    const [code, what] = isRecording
      ? (['limit-recording-size', 'recording'] as const)
      : (['limit-file-size', 'file'] as const);
    throw new Refusal(code, `The limit is ${limit} bytes in a ${what}; this one has more`);
  }

  /** The first bytes say which limit holds. What is past the limit on a tone is never held in memory. */
  private async receive(body: AsyncIterable<Buffer>, statedBytes: number = 0): Promise<Received> {
    const source = body[Symbol.asyncIterator]();
    const pieces: Buffer[] = [];
    let [bytes, head] = [0, Buffer.alloc(0)];
    const next = async (): Promise<Buffer | undefined> => {
      const { value } = (await source.next()) as { value?: Buffer };
      if (!value) return undefined;
      if (head.length < HEAD_BYTES) head = Buffer.concat([head, value.subarray(0, HEAD_BYTES)]);
      bytes += value.length;
      if (head.length >= HEAD_BYTES) this.enforceLimit(startsLikeRecording(head), Math.max(bytes, statedBytes));
      return value;
    };
    try {
      while (bytes <= this.settings.maxFileBytes) {
        const piece = await next();
        if (!piece) return held(Buffer.concat(pieces, bytes));
        pieces.push(piece);
      }
      const [, stored] = await this.objects.write({ oneOff: true }, async (write) => {
        for (let piece; (piece = pieces.shift() ?? (await next()));) await write(piece);
      });
      return stored;
    } finally {
      await source.return?.();
    }
  }

  private async readRaw({ raw, headers }: FastifyRequest): Promise<Body> {
    const statedBytes = Number(headers['content-length'] ?? 0);
    // Past both limits, there is no need to wait for the body.
    if (statedBytes > this.settings.maxRecordingBytes && statedBytes > this.settings.maxFileBytes) {
      const { maxFileBytes, maxRecordingBytes } = this.settings;
      const message = `The limit is ${maxFileBytes} bytes in a file, and ${maxRecordingBytes} in a recording; this one has more`;
      throw new Refusal('limit-file-size', message);
    }
    const file = await this.receive(raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>, statedBytes);
    const disposition = headers['content-disposition'];
    const name = disposition && parseDisposition(disposition).parameters.filename;
    return { file: { ...file, name }, sideFiles: [], metadata: {} };
  }

  private async readForm(request: FastifyRequest): Promise<Body> {
    const { maxUnpackedBytes } = this.settings;
    const files: Body['file'][] = [];
    const sideFiles: Body['sideFiles'] = [];
    let metadata: unknown = {};
    let sideBytes = 0;
    const take = async ({ fieldname, filename, file }: MultipartFile): Promise<void> => {
      if (fieldname === 'file' && files.length === 0) {
        files.push({ ...(await this.receive(file)), name: filename });
      } else if (fieldname === 'metadata') {
        const refusal = (): Refusal => new Refusal('limit-request-size', 'The limit on `metadata` is 1 MiB');
        metadata = parseMetadata(await collect(file, MOST_METADATA_BYTES, refusal));
      } else if (SIDE_FILE_FIELD.test(fieldname) && filename) {
        const message = `The limit is ${maxUnpackedBytes} bytes in all the side files of a tone`;
        const refusal = (): Refusal => new Refusal('limit-unpacked-size', message);
        const content = await collect(file, maxUnpackedBytes - sideBytes, refusal);
        sideFiles.push({ ...held(content), name: cleanName(filename) });
        sideBytes += content.length;
      } else {
        const expected = 'one `file`, `metadata` (JSON) and any `sideFiles` with their names';
        throw invalid(`The multipart field ${JSON.stringify(fieldname)} is unexpected; send ${expected}`);
      }
    };
    try {
      // Every part is read as bytes: a client that gives no file name must not have its file decoded as text.
      const options = {
        isPartAFile: () => true,
        preservePath: true,
        limits: { parts: MOST_PARTS, fileSize: Infinity },
      };
      for await (const part of request.files(options)) await take(part);
    } catch (error) {
      if (
        error instanceof Refusal ||
        error instanceof ServiceUnavailableError ||
        (error as { statusCode?: number }).statusCode === 413
      )
        throw error;
      throw invalid(`The multipart body is malformed: ${errorMessage(error)}`);
    }
    if (files.length === 0) throw new Refusal('missing-file', 'The multipart body has no field `file`');
    return { file: files[0], sideFiles, metadata };
  }
}
