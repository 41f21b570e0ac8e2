import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { XMLParser } from 'fast-xml-parser';
import { refusal } from '../support/imports.js';
import { freePort, ROOT, type TestProcess } from '../support/processes.js';
import { Client, startStack, type Stack } from '../support/stack.js';
import { addTone, melodyFile } from '../support/tones.js';
import { startNginx } from './support/proxies.js';

const TITLES = ["Rock 'n' roll (live) & more!", '100% a+b; c=d, #1 @home $5 [x] ~^`{}', 'さくら %41'];
const DOCUMENTED = /```nginx\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8'))![1];

let stack: Stack, nginx: TestProcess, origin: string;
let tones;

beforeAll(async () => {
  origin = `http://127.0.0.1:${await freePort()}`;
  stack = await startStack({ embedded: true, env: { CARILLON_PUBLIC_URL: `${origin}/tones/` } });
  const others = `location / { proxy_pass ${stack.url}/; } location /v1/ { proxy_pass ${stack.url}; }`;
  nginx = await startNginx(
    Number(new URL(origin).port),
    DOCUMENTED.replace('http://127.0.0.1:3000', stack.url) + others,
  );
  await stack.json('/v1/tenant', { method: 'PATCH', json: { targets: ['smf'] } });
  const api = new Client(origin, stack.key);
  const add = (title: string, at: number) =>
    addTone(api, melodyFile([60 + at]), { name: '着信.mid', metadata: { title, sku: `S-${at}` } });
  tones = await Promise.all(TITLES.map(add));
});

afterAll(() => Promise.all([nginx?.stop(), stack?.stop()]));

const linkTo = async ({ id }, json = {}) =>
  (await stack.json(`/v1/tones/${id}/links`, { json: { target: 'smf', ...json } })).url;

describe.each([
  ['at the root', (url: string) => url.replace('/tones/', '/')],
  ['under a sub-path', (url: string) => url],
])('behind nginx, %s', (_, moved) => {
  const download = (url: string, headers = {}) => stack.bytes(moved(url), { key: null, headers });

  it.each(TITLES)('a link to %s works', async (title) => {
    const tone = tones[TITLES.indexOf(title)];
    const url = await linkTo(tone);
    expect(url).toContain(`${origin}/tones/d/tones/`);
    expect(await download(url)).toEqual(await stack.bytes(`/v1/tones/${tone.id}/files/smf`));
  });

  it('a link with another name or option is refused', async () => {
    const url = moved(await linkTo(tones[0], { target: 'preview.wav', options: { duration: 0.5 } }));
    expect((await stack.fetch(url, { key: null })).status).toBe(200);
    for (const altered of [url.replace('%26', '%2B'), url.replace('duration=0.5', 'duration=1')])
      expect(await refusal(stack.fetch(altered, { key: null }))).toBe('403 invalid-signature');
  });

  it('a handset follows its descriptor', async () => {
    const { descriptorUrl } = await stack.json(`/v1/tones/${tones[0].id}/handset-links`, { json: {} });
    const { media } = new XMLParser().parse(await download(descriptorUrl, { accept: 'audio/midi' }));
    expect(await download(media.objectURI)).toHaveLength(media.size);
  });
});

it('names a tone in Japanese by its sku, for handsets that read only ASCII', async () => {
  const { headers } = await fetch(await linkTo(tones[2]));
  expect(headers.get('content-disposition')).toMatch(/filename="?S-2\.mid"?; filename\*=UTF-8''%E3%81%95/);
});
