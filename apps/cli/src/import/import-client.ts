import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dispatcher, request } from 'undici';
import type { Failure, ImportView, ReportLine } from '#catalog';
import { ImportFailure } from './import-failure.js';

export interface UploadPart {
  field: 'file' | 'manifest';
  name: string;
  content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

type Body = Dispatcher.ResponseData['body'];

/** An import goes on while the service restarts, so the command waits that long for it. */
const PATIENCE_SECONDS = 120;

async function* multipart(boundary: string, parts: UploadPart[]): AsyncIterable<Uint8Array> {
  for (const { field, name, content } of parts) {
    const disposition = `form-data; name="${field}"; filename="${name.replace(/["\\\p{Cc}]/gu, '_')}"`;
    yield Buffer.from(
      `--${boundary}\r\nContent-Disposition: ${disposition}\r\nContent-Type: application/octet-stream\r\n\r\n`,
    );
    yield* content;
    yield Buffer.from('\r\n');
  }
  yield Buffer.from(`--${boundary}--\r\n`);
}

/** The import routes of a service. */
export class ImportClient {
  constructor(
    private readonly url: string,
    private readonly key: string,
  ) {}

  /** Finds a wrong address or key before a long upload does. */
  async check(): Promise<void> {
    await (await this.send('?limit=1')).dump();
  }

  async start(parts: UploadPart[], query: URLSearchParams): Promise<ImportView> {
    const boundary = randomUUID();
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
    const body = Readable.from(multipart(boundary, parts), { objectMode: false });
    return (await (await this.send(`?${query.toString()}`, { method: 'POST', headers, body })).json()) as ImportView;
  }

  get(id: string): Promise<ImportView> {
    return this.patiently(`/${id}`);
  }

  async *report(id: string, filter: Record<string, string> = {}): AsyncIterable<ReportLine> {
    const query = new URLSearchParams({ ...filter, limit: '200' });
    for (;;) {
      const page = await this.patiently<{ items: ReportLine[]; nextCursor: string | null }>(
        `/${id}/report?${query.toString()}`,
      );
      yield* page.items;
      if (page.nextCursor === null) return;
      query.set('cursor', page.nextCursor);
    }
  }

  csvReport(id: string): Promise<Readable> {
    return this.send(`/${id}/report.csv`);
  }

  private async patiently<T>(path: string): Promise<T> {
    for (let waited = 0; ; waited++) {
      try {
        return (await (await this.send(path)).json()) as T;
      } catch (error) {
        if ((error instanceof ImportFailure && !error.passing) || waited >= PATIENCE_SECONDS) throw error;
        await sleep(1000);
      }
    }
  }

  private async send(path: string, init: { method?: 'POST'; headers?: object; body?: Readable } = {}): Promise<Body> {
    const headers = { ...init.headers, authorization: `Bearer ${this.key}` };
    const address = `${this.url.replace(/\/+$/, '')}/v1/imports${path}`;
    const { statusCode, body } = await request(address, { ...init, headers }).catch((error: NodeJS.ErrnoException) => {
      if (error.path) throw error;
      throw new ImportFailure('unreachable', `${this.url} does not answer: ${error.message || error.code}`, true);
    });
    if (statusCode < 300) return body;
    const problem = (await body.json().catch(() => ({}))) as Partial<Failure> & { detail?: string };
    const message = problem.detail ?? `${this.url} answered ${statusCode}`;
    throw new ImportFailure(problem.code ?? 'unexpected-answer', message, statusCode === 429 || statusCode >= 500);
  }
}
