import type { MultipartFile } from '@fastify/multipart';
import { Injectable } from '@nestjs/common';
import { parse as parseDisposition } from 'content-disposition';
import type { FastifyRequest } from 'fastify';
import { type NamedObject, Refusal } from '#catalog';
import { errorMessage, Settings, sha256Of } from '#platform';
import { AcceptsFile } from './bodies.js';
import { BINARY } from './route.js';

const MOST_PARTS = 66;
const MOST_METADATA_BYTES = 2 ** 20;
const LONGEST_NAME = 1024;
const SIDE_FILE_FIELD = /^side(Files?)?(\[\])?$/;

export interface UploadedFile {
  name: string | null;
  content: Buffer;
  sha256: string;
}

/** A tone as it was sent. */
export interface Upload {
  file: UploadedFile;
  sideFiles: NamedObject[];
  /** The file and its side files, for the store. */
  contents: Buffer[];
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

function tooLarge(limit: number): Refusal {
  return new Refusal('limit-file-size', `The limit is ${limit} bytes in a file; this one has more`);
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

function uploaded(name: string | undefined, content: Buffer): UploadedFile {
  const clean = name?.replace(/[\p{Cc}\p{Cs}]/gu, '').normalize('NFC');
  if (clean && clean.length > LONGEST_NAME) throw invalid(`A file name can have at most ${LONGEST_NAME} characters`);
  return { name: clean || null, content, sha256: sha256Of(content) };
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

/** Reads a tone's upload into memory, within the limits. */
@Injectable()
export class UploadReader {
  constructor(private readonly settings: Settings) {}

  /** `fileName` names a file that is sent as the raw body. */
  async read(request: FastifyRequest, fileName?: string): Promise<Upload> {
    const { files, metadata } = request.isMultipart() ? await this.readForm(request) : await this.readRaw(request);
    const [file, ...sideFiles] = files;
    if (file.content.length === 0) {
      throw new Refusal('empty-file', 'The file is empty. Send it as the raw body, or as multipart field `file`');
    }
    return {
      file: fileName === undefined ? file : uploaded(fileName, file.content),
      sideFiles: sideFiles.map(({ name, sha256, content }) => ({ name: name ?? '', sha256, bytes: content.length })),
      contents: files.map(({ content }) => content),
      metadata,
    };
  }

  private async readRaw({ raw, headers }: FastifyRequest): Promise<{ files: UploadedFile[]; metadata: unknown }> {
    const { maxFileBytes } = this.settings;
    if (Number(headers['content-length']) > maxFileBytes) throw tooLarge(maxFileBytes);
    const body = raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    const content = await collect(body, maxFileBytes, () => tooLarge(maxFileBytes));
    const disposition = headers['content-disposition'];
    return {
      files: [uploaded(disposition && parseDisposition(disposition).parameters.filename, content)],
      metadata: {},
    };
  }

  private async readForm(request: FastifyRequest): Promise<{ files: UploadedFile[]; metadata: unknown }> {
    const { maxFileBytes, maxUnpackedBytes } = this.settings;
    const files: UploadedFile[] = [];
    const sideFiles: UploadedFile[] = [];
    let metadata: unknown = {};
    let sideBytes = 0;
    const take = async ({ fieldname, filename, file }: MultipartFile): Promise<void> => {
      if (fieldname === 'file' && files.length === 0) {
        files.push(uploaded(filename, await collect(file, maxFileBytes, () => tooLarge(maxFileBytes))));
      } else if (fieldname === 'metadata') {
        const refusal = (): Refusal => new Refusal('limit-request-size', 'The limit on `metadata` is 1 MiB');
        metadata = parseMetadata(await collect(file, MOST_METADATA_BYTES, refusal));
      } else if (SIDE_FILE_FIELD.test(fieldname) && filename) {
        const message = `The limit is ${maxUnpackedBytes} bytes in all the side files of a tone`;
        const refusal = (): Refusal => new Refusal('limit-unpacked-size', message);
        sideFiles.push(uploaded(filename, await collect(file, maxUnpackedBytes - sideBytes, refusal)));
        sideBytes += sideFiles[sideFiles.length - 1].content.length;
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
      if (error instanceof Refusal || (error as { statusCode?: number }).statusCode === 413) throw error;
      throw invalid(`The multipart body is malformed: ${errorMessage(error)}`);
    }
    if (files.length === 0) throw new Refusal('missing-file', 'The multipart body has no field `file`');
    return { files: [...files, ...sideFiles], metadata };
  }
}
