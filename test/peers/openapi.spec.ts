import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { RESPONSE_HEADERS } from '../../apps/api/src/http/response-headers.js';
import { pictureOf } from '../support/pictures.js';
import { ROOT } from '../support/processes.js';
import { type Stack, startStack } from '../support/stack.js';
import { melodyFile } from '../support/tones.js';

/** As a user writes it: no cast, and no option of the generator. */
const CLIENT = `
import { openAsBlob } from 'node:fs';
import createClient from 'openapi-fetch';
import type { components, paths } from './carillon.js';

const [baseUrl, key] = process.argv.slice(2);
const api = createClient<paths>({ baseUrl, headers: { authorization: 'Bearer ' + key } });
const body = new FormData();
body.set('file', await openAsBlob('tone.mid'));

const { data: accepted } = await api.POST('/v1/tones', { body });
const path = { id: accepted?.id ?? '' };
const picture = { body: await openAsBlob('cover.png'), bodySerializer: (body: unknown) => body };
const { data: tone } = await api.PUT('/v1/tones/{id}/artwork', { params: { path }, ...picture });
const { data: smaf } = await api.POST('/v1/convert', { params: { query: { to: 'smaf' } }, body, parseAs: 'blob' });
const { data: lyrics } = await api.POST('/v1/lyrics', { params: { query: { format: 'json' } }, body });
const lines: components['schemas']['LyricLine'][] = typeof lyrics === 'object' && 'lines' in lyrics ? lyrics.lines : [];
const { data: peaks } = await api.GET('/v1/tones/{id}/peaks.json', { params: { path } });
const bits: 8 | undefined = peaks?.bits;
const words: string[] = lines.flatMap(({ syllables }) => syllables.map(({ text }) => text.trim()));
console.log(JSON.stringify({ id: path.id, artwork: tone?.artwork?.bytes, smaf: smaf?.type, words, bits }));

// @ts-expect-error There is no such target.
export const wrong = () => api.POST('/v1/convert', { params: { query: { to: 'wma' } }, body });
`;

const PICTURE = pictureOf(8, 8);

let stack: Stack;
let folder: string;
let document;

beforeAll(async () => {
  // Inside the project, where its packages are found.
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  folder = mkdtempSync(join(ROOT, '.cache', 'client-'));
  stack = await startStack();
  document = await stack.json('/openapi.json');
  writeFileSync(join(folder, 'openapi.json'), JSON.stringify(document));
});
afterAll(async () => {
  await stack?.stop();
  rmSync(folder, { recursive: true, force: true });
});

function run(command: string, args: string[], input?: string) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, encoding: 'utf8', input });
  if (status !== 0) throw new Error(`${args[0]} failed: ${stdout}${stderr}`);
  return stdout;
}

const tool = (path: string, ...args: string[]) => run(process.execPath, [join(ROOT, 'node_modules', path), ...args]);

function nodesOf(node): object[] {
  return typeof node === 'object' && node !== null ? [node, ...Object.values(node).flatMap(nodesOf)] : [];
}

it('gives a TypeScript client that compiles without casts, and uploads', () => {
  writeFileSync(join(folder, 'client.mts'), CLIENT);
  writeFileSync(join(folder, 'tone.mid'), melodyFile([60, 62], { lyrics: ['Ding ', 'dong'] }));
  writeFileSync(join(folder, 'cover.png'), PICTURE);
  tool('openapi-typescript/bin/cli.js', 'openapi.json', '-o', 'carillon.ts');
  const options = '--ignoreConfig --strict --skipLibCheck --module nodenext --types node';
  tool('typescript/bin/tsc', ...options.split(' '), 'client.mts');
  expect(JSON.parse(run(process.execPath, ['client.mjs', stack.url, stack.key]))).toMatchObject({
    artwork: PICTURE.length,
    smaf: expect.stringContaining('smaf'),
    words: ['Ding', 'dong'],
    bits: 8,
  });
});

it("has patterns that Python's engine takes, and reads as JavaScript's does", () => {
  const patterns = [
    ...new Set(nodesOf(document).flatMap(({ pattern }) => (typeof pattern === 'string' ? pattern : []))),
  ];
  const texts = ['Nokia 6230', 'EUR', '12', '着メロ🎵', 'a\tb', 'a\u0085b', 'Name=title'];
  const script = `import json, re, sys
patterns, texts = json.load(sys.stdin.buffer)
print(json.dumps([[bool(re.search(pattern, text)) for text in texts] for pattern in patterns]))`;
  const verdicts = JSON.parse(run('python3', ['-W', 'error', '-c', script], JSON.stringify([patterns, texts])));
  for (const flags of ['', 'u']) {
    expect(patterns.map((pattern) => texts.map((text) => new RegExp(pattern, flags).test(text)))).toEqual(verdicts);
  }
  expect(verdicts).toContainEqual([true, true, true, true, false, false, true]);
  // Go and Rust have neither lookaround nor back references.
  expect(patterns.filter((pattern) => /\(\?[=!<]|\\[1-9]/.test(pattern))).toEqual([]);
  expect(nodesOf(document).filter(({ nullable, type }) => nullable === true && !type)).toEqual([]);
});

it('declares the status and the headers of what is answered', async () => {
  const body = readFileSync(join(ROOT, 'samples/ode-to-joy.mid'));
  const { id } = await stack.json('/v1/tones', { body });
  const { original } = await stack.settled(`/v1/tones/${id}`);
  const file = '/v1/tones/{id}/files/{target}';
  const calls = [
    ['/v1/tones', 202, { body }],
    ['/v1/tones/{id}', 200, {}],
    ['/v1/convert?to=smaf', 200, { body }],
    ['/v1/convert?to=smaf', 202, { body, headers: { prefer: 'respond-async' } }],
    ['/v1/tones/{id}/best', 200, {}],
    ['/v1/tones/{id}/preview.{format}', 200, {}],
    ['/v1/reports/downloads.csv', 200, {}],
    [file, 206, { headers: { range: 'bytes=0-3' } }],
    [file, 304, { headers: { 'if-none-match': `"${original.sha256}"` } }],
    [file, 416, { headers: { range: 'bytes=9999999-' } }],
    [file, 401, { key: null }],
  ];
  for (const [route, status, call] of calls) {
    const response = await stack.fetch(
      route.replace(/{(\w+)}/g, (_, name) => ({ id, target: 'original', format: 'mp3' })[name]),
      call,
    );
    await response.arrayBuffer();
    const { responses } = document.paths[route.split('?')[0]][call.body ? 'post' : 'get'];
    const declared = responses[status < 400 ? status : 'default'].headers;
    const undeclared = Object.keys(RESPONSE_HEADERS).filter((name) => response.headers.has(name) && !declared[name]);
    expect([route, response.status, undeclared]).toEqual([route, status, []]);
  }
});
