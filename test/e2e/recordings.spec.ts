import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { inspect, readSong } from '#formats';
import { renderAudio } from '#render';
import { allOf, importZip, newTenant, refusal, shortTone, zipOf } from '../support/imports.js';
import { sweep, wavOf } from '../support/signals.js';
import { startStack, waitFor } from '../support/stack.js';

const IPHONE = { 'user-agent': 'Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X)' };
const PIXEL = { 'user-agent': 'Mozilla/5.0 (Linux; Android 14; Pixel 8)' };

/** Past the limit on a tone that the stack is given, as a label's master is. */
const LARGE_WAV = wavOf(sweep(44_100));
const master = async (format, title) => (await renderAudio(readSong(LARGE_WAV), { format, tags: { title } })).bytes;

let stack;
beforeAll(async () => {
  const withoutFfmpeg = join(tmpdir(), 'carillon-no-programs');
  stack = await startStack({
    env: { CARILLON_MAX_FILE_BYTES: '10KiB', CARILLON_MAX_RECORDING_BYTES: '256KiB', PATH: withoutFfmpeg },
  });
});
afterAll(() => stack?.stop());

async function upload(client, body) {
  const { id } = await client.json('/v1/tones', { method: 'POST', body });
  return client.settled(`/v1/tones/${id}`);
}

const targetsOf = ({ renditions }) => renditions.map(({ target }) => target);

describe('a recording', () => {
  it('is ingested, found, previewed and given back, under a limit of its own', async () => {
    const client = await newTenant(stack);
    const flac = await master('flac', 'Glockenspiel');
    const tone = await upload(client, flac);
    expect(tone).toMatchObject({ status: 'ready', format: 'flac', title: 'Glockenspiel', durationMs: 1000 });
    expect([flac.length > 10_240, targetsOf(tone), tone.previews.map(({ format }) => format)]).toEqual([
      true,
      [],
      ['mp3'],
    ]);
    expect(await allOf(client, '/v1/tones?q=glocken')).toHaveLength(1);
    expect(inspect(await client.bytes(`/v1/tones/${tone.id}/preview.vorbis?start=0.5`)).durationMs).toBe(500);
    expect(Math.max(...(await client.json(`/v1/tones/${tone.id}/peaks.json`)).data)).toBeGreaterThan(0);
    const original = await client.fetch(`/v1/tones/${tone.id}/files/original`);
    expect(original.headers.get('content-type')).toBe('audio/flac');
    expect(Buffer.compare(Buffer.from(await original.arrayBuffer()), flac)).toBe(0);
  });

  it('gets the targets that its tenant chose for recordings', async () => {
    const client = await newTenant(stack, { targets: ['smaf'] });
    expect(targetsOf(await upload(client, LARGE_WAV))).toEqual(['smaf']);
    await client.json('/v1/tenant', { method: 'PATCH', json: { recordingTargets: ['ringback-ulaw'] } });
    await importZip(client, zipOf({ 'a.mp3': await master('mp3', 'A'), 'b.mid': shortTone(1) }));
    const tones = await allOf(client, '/v1/tones?status=ready');
    const byFormat = Object.fromEntries(tones.map((tone) => [tone.format, targetsOf(tone)]));
    expect(byFormat).toMatchObject({ mp3: ['ringback-ulaw'], smf: ['smaf'] });
    const reset = await client.json('/v1/tenant', { method: 'PATCH', json: { recordingTargets: null } });
    expect(reset.recordingTargets).toBeNull();
  });

  it('is refused when it is too large, and rejected when it is cut', async () => {
    const form = new FormData();
    form.set('file', new Blob([wavOf(sweep(88_200))]), 'long.wav');
    expect(await refusal(stack.fetch('/v1/inspect', { method: 'POST', body: form }))).toBe('413 limit-recording-size');
    const cut = await upload(await newTenant(stack), LARGE_WAV.subarray(0, 99_000));
    expect(cut).toMatchObject({ status: 'rejected', error: { code: 'recording-truncated' } });
  });

  it('that needs ffmpeg says what to install, as the log does', async () => {
    const answer = await stack.fetch('/v1/convert?to=amr', { method: 'POST', body: LARGE_WAV });
    expect(await answer.json()).toMatchObject({ code: 'missing-ffmpeg', detail: expect.stringContaining('apt-get') });
    await waitFor(() => stack.logs().some(({ msg }) => /M4A needs ffmpeg/.test(msg)));
  });
});

describe("today's phones", () => {
  async function shop() {
    const client = await newTenant(stack);
    const { id } = await upload(client, shortTone(2, { notes: 6 }));
    const { url } = await client.json(`/v1/tones/${id}/handset-links`, { method: 'POST' });
    const get = async (headers) => {
      const answer = await fetch(url, { headers });
      const [target, type] = ['carillon-target', 'content-type'].map((name) => answer.headers.get(name));
      return { target, type, bytes: (await answer.arrayBuffer()).byteLength };
    };
    return { client, get };
  }

  it('get their own targets, and Android its own once an older table adopts it', async () => {
    const { client, get } = await shop();
    expect(await get(IPHONE)).toMatchObject({ target: 'm4r', type: 'audio/x-m4r' });
    const items = [
      { name: 'Android', userAgent: 'Android', targets: ['mxmf', 'smf'] },
      { name: 'Own', userAgent: 'Acme', targets: ['smf'] },
    ];
    await client.json('/v1/handsets', { method: 'PUT', json: { items } });
    expect((await get(PIXEL)).target).toBe('mxmf');
    const adopted = await client.json('/v1/handsets/adopt', { method: 'POST' });
    expect(await client.json('/v1/handsets/adopt', { method: 'POST' })).toEqual(adopted);
    expect(adopted.items.map(({ name }) => name)).toContain('Own');
    expect(await get(PIXEL)).toMatchObject({ target: 'android-ogg', type: 'audio/ogg' });
  });

  it("get audio at a bit rate that keeps to their entry's size", async () => {
    const { client, get } = await shop();
    const whole = await get({ accept: 'audio/mpeg' });
    const maxBytes = Math.floor(whole.bytes / 3);
    await client.json('/v1/handsets', { json: { name: 'Small', userAgent: 'Small', targets: ['mp3'], maxBytes } });
    const { target, bytes } = await get({ 'user-agent': 'Small' });
    expect([target, bytes <= maxBytes, bytes > maxBytes / 2]).toEqual(['mp3', true, true]);
  });
});
