import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { CORPUS_DIR, corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';
import { allOf, zipOf } from '../support/imports.js';
import { startStack, waitFor } from '../support/stack.js';

const TIMEOUT_MS = WHOLE_CORPUS ? 3_600_000 : 300_000;
const CONVERSIONS = /^carillon_jobs_total.*kind="(ingest|derive)"/;

describe('the corpus as one ZIP', () => {
  const files = sampleOf(corpusFiles(), 2);
  const wanted = new Set(['file', ...files.map(({ file }) => file)]);
  const lines = readFileSync(join(CORPUS_DIR, 'expected.tsv'), 'utf8').split('\n');
  const zip = zipOf([
    ...files.map(({ file, read }) => ({ name: `corpus/${file}`, content: read() })),
    { name: 'corpus/expected.tsv', content: lines.filter((line) => wanted.has(line.split('\t')[0])).join('\n') },
  ]);
  let stack;
  let first;

  async function importCorpus() {
    const path = `/v1/imports/${(await stack.json('/v1/imports', { body: zip })).id}`;
    await waitFor(async () => (await stack.json(path)).status !== 'running', 'the import', TIMEOUT_MS);
    return { ...(await stack.json(path)), report: await allOf(stack, `${path}/report`) };
  }

  beforeAll(async () => {
    stack = await startStack();
    first = await importCorpus();
  }, TIMEOUT_MS);
  afterAll(() => stack?.stop());

  it('imports with every file ready, or rejected for a reason that lies in the file', async () => {
    expect(first).toMatchObject({ status: 'done', counts: { total: files.length, pending: 0, rowsWithoutFile: 0 } });
    const rejected = first.report.filter(({ outcome }) => outcome !== 'ready');
    expect(rejected.filter(({ code, message }) => !message || /^(job|import|internal)-/.test(code))).toEqual([]);
    const wild = new Set(
      files.filter((file) => file.origin === 'wild' && file.expect === 'reads').map(({ file }) => file),
    );
    const refusedMusic = rejected.filter(({ file, code }) => wild.has(file) && code !== 'not-a-tone');
    expect(refusedMusic.length).toBeLessThanOrEqual(Math.ceil(wild.size / 50));
    const tones = await allOf(stack, `/v1/tones?importId=${first.id}`);
    expect(tones).toHaveLength(files.length);
    expect(tones.flatMap((tone) => tone.unavailable).filter(({ error }) => error.code.startsWith('job-'))).toEqual([]);
  });

  it('runs no conversion the second time', async () => {
    const before = await waitFor(async () => {
      const count = await stack.metric(CONVERSIONS);
      return count >= files.length && count;
    });
    // The job of a file that was refused stays on record for a while.
    const ingestJobs = () => stack.sql("SELECT id, state FROM jobs WHERE kind = 'ingest' ORDER BY id");
    const ofRefused = await ingestJobs();
    expect(ofRefused.filter(({ state }) => state !== 'failed')).toEqual([]);
    expect(ofRefused.length).toBeLessThanOrEqual(first.counts.rejected);
    const second = await importCorpus();
    expect(second.counts).toEqual({ ...first.counts, created: 0, unchanged: first.counts.ready });
    expect(await ingestJobs()).toEqual(ofRefused);
    expect(await stack.metric(CONVERSIONS)).toBe(before);
  });
});
