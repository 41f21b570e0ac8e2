import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, isAbsolute, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Presets, SingleBar } from 'cli-progress';
import type { ImportOptions, ImportView, ReportLine } from '#catalog';
import { archiveAt } from './archive-source.js';
import { ImportClient, type UploadPart } from './import-client.js';
import { ImportFailure } from './import-failure.js';
import { describeChanges, describeDraft, describeRejection, printable, summaryOf } from './summary.js';

export interface ImportCommandOptions extends ImportOptions {
  url: string;
  key?: string;
  dryRun?: boolean;
  report?: string;
  json?: boolean;
}

const POLL_MS = 400;
const MOST_LINES_SHOWN = 20;

function warn(text: string): void {
  console.error(printable(text));
}

/** Runs `work` under a bar on standard error, which is drawn only on a terminal. */
async function withBar<T>(label: string, unit: string, work: (bar: SingleBar) => Promise<T>): Promise<T> {
  const format = `${label} {bar} {percentage}% {value}/{total} ${unit}`;
  const bar = new SingleBar({ format, emptyOnZero: true, linewrap: true }, Presets.shades_classic);
  bar.start(0, 0);
  return work(bar).finally(() => bar.stop());
}

async function upload(client: ImportClient, path: string, options: ImportOptions): Promise<ImportView> {
  const archive = await archiveAt(path, warn);
  const parts: UploadPart[] = [];
  const sent = { ...options };
  if (options.manifest !== undefined && existsSync(options.manifest)) {
    const inside = relative(path, options.manifest);
    sent.manifest = inside.startsWith('..') || isAbsolute(inside) ? undefined : inside;
    const content = sent.manifest === undefined && [await readFile(options.manifest)];
    if (content) parts.push({ field: 'manifest', name: basename(options.manifest), content });
  }
  const given = Object.entries(sent).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
  await client.check();
  return withBar('Uploading', 'KiB', (bar) => {
    const total = Math.ceil(archive.bytes / 1024);
    bar.setTotal(total);
    async function* content(): AsyncIterable<Uint8Array> {
      let bytes = 0;
      for await (const chunk of archive.open() as AsyncIterable<Buffer>) {
        bar.update(Math.min(total, (bytes += chunk.length) >>> 10));
        yield chunk;
      }
      bar.update(total);
    }
    return client.start([...parts, { field: 'file', name: archive.name, content: content() }], query);
  });
}

function follow(client: ImportClient, id: string): Promise<ImportView> {
  return withBar('Importing', 'tones', async (bar) => {
    for (;;) {
      const view = await client.get(id);
      bar.setTotal(view.counts.total);
      bar.update(view.counts.total - view.counts.pending);
      if (view.status !== 'running') return view;
      await sleep(POLL_MS);
    }
  });
}

async function saveReport(client: ImportClient, id: string, file: string): Promise<void> {
  if (!/\.json$/i.test(file)) return writeFile(file, await client.csvReport(id));
  const lines: ReportLine[] = [];
  for await (const line of client.report(id)) lines.push(line);
  await writeFile(file, `${JSON.stringify(lines, null, 2)}\n`);
}

/** Prints the first few of the `total` report lines that `describe` has something to say about. */
async function printSome(
  lines: AsyncIterable<ReportLine>,
  total: number,
  describe: (line: ReportLine) => string | string[],
): Promise<void> {
  let shown = 0;
  for await (const line of total > 0 ? lines : []) {
    const texts = [describe(line)].flat();
    if (texts.length === 0) continue;
    if (shown === MOST_LINES_SHOWN) return console.log(`  and ${total - shown} more; --report FILE saves them all`);
    for (const text of texts) console.log(printable(text));
    shown++;
  }
}

async function printOutcome(client: ImportClient, view: ImportView): Promise<void> {
  const { id, counts, dryRun } = view;
  for (const line of summaryOf(view)) console.log(printable(line));
  await printSome(client.report(id, { outcome: 'ready' }), dryRun ? counts.updated : 0, describeChanges);
  await printSome(client.report(id, { outcome: 'ready', publication: 'draft' }), counts.drafts, describeDraft);
  await printSome(client.report(id, { outcome: 'rejected' }), counts.rejected, describeRejection);
}

/** Uploads, waits and reports. Gives the exit status. */
export async function runImport(path: string, command: ImportCommandOptions): Promise<number> {
  const { url, key = process.env.CARILLON_ADMIN_KEY, report, json, ...options } = command;
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url) || !key) {
    warn(key ? '--url must be an address such as http://127.0.0.1:3000' : 'Set CARILLON_API_KEY, or give --key');
    return 2;
  }
  const client = new ImportClient(url, key);
  try {
    const { id } = await upload(client, path, options);
    if (!json) warn(`Started ${id}; it goes on if this command is stopped`);
    const view = await follow(client, id);
    if (json) console.log(JSON.stringify(view));
    else await printOutcome(client, view);
    if (report !== undefined) await saveReport(client, id, report);
    return view.status === 'done' && view.counts.rejected === 0 ? 0 : 1;
  } catch (error) {
    if (!(error instanceof ImportFailure) && !(error instanceof Error && 'syscall' in error)) throw error;
    const { code = 'io-error', message } = error as NodeJS.ErrnoException;
    if (json) console.log(JSON.stringify({ file: path, ok: false, error: { code, message } }));
    else warn(message);
    return 1;
  }
}
