import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import midiFile from 'midi-file';
import { MPEGDecoder } from 'mpg123-decoder';
import { inspect, notesOf, readSong } from '#formats';
import { sha256Of } from '../support/store.js';
import { convert } from '#transcode';
import { amplitudeAt, between } from '../../libs/render/src/synth/testing/audio.js';
import { chunk, refusal } from '../support/imports.js';
import { type Stack, startStack } from '../support/stack.js';
import { addTone, formOf, melodyFile, NOTE_MS } from '../support/tones.js';

const KEYS = [72, 76, 79, 74];
const SMF = melodyFile(KEYS, { title: 'In the file' });
const TRUNCATED = SMF.subarray(0, SMF.length - 16);
const PNG_SIGNATURE = '89504e470d0a1a0a';

let stack: Stack;

beforeAll(async () => {
  stack = await startStack({ env: { CARILLON_MAX_FILE_BYTES: '1MiB' } });
});
afterAll(() => stack?.stop());

function playedNotes(file: Uint8Array) {
  return notesOf(readSong(file)).map(({ key, startMs }) => [key, Math.round(startMs / NOTE_MS)]);
}

/** The strongest semitone, within an octave and a half, in the middle of each note. */
async function keysInPreview(mp3: Uint8Array) {
  const decoder = new MPEGDecoder();
  await decoder.ready;
  const { channelData, sampleRate } = decoder.decode(mp3);
  decoder.free();
  const semitones = Array.from({ length: 19 }, (_, index) => 64 + index);
  return KEYS.map((_, index) => {
    const middle = between(channelData[0], (index + 0.4) * NOTE_MS, (index + 0.9) * NOTE_MS, sampleRate);
    const levels = semitones.map((key) => amplitudeAt(middle, key, sampleRate));
    expect(Math.max(...levels)).toBeGreaterThan(0.02);
    return semitones[levels.indexOf(Math.max(...levels))];
  });
}

function linkIn(response: Response, relation: string) {
  return new RegExp(`<([^>]+)>; rel="${relation}"`).exec(response.headers.get('link')!)![1];
}

describe('an upload', () => {
  it.each(['smf', 'smaf', 'xmf'])('in %s becomes three renditions and a preview of the same tune', async (format) => {
    const { bytes } = await convert(SMF, format);
    const accepted = await stack.fetch('/v1/tones', { body: bytes });
    expect([accepted.status, (await accepted.json()).status]).toEqual([202, 'processing']);
    const path = accepted.headers.get('location')!;
    const tone = await stack.settled(path);

    expect(tone).toMatchObject({ status: 'ready', format, title: 'In the file', noteCount: 4, unavailable: [] });
    expect(tone.renditions.map(({ target }) => target)).toEqual(['smaf', 'smf', 'xmf']);
    for (const { target, url, sha256, bytes: size } of tone.renditions) {
      const file = await stack.bytes(url);
      expect([inspect(file).format, sha256Of(file), file.length]).toEqual([target, sha256, size]);
      expect(playedNotes(file)).toEqual(KEYS.map((key, index) => [key, index]));
    }
    const events = midiFile.parseMidi(await stack.bytes(`${path}/files/smf`)).tracks.flat();
    expect(events.filter(({ type }) => type === 'noteOn').map(({ noteNumber }) => noteNumber)).toEqual(KEYS);
    expect(await stack.bytes(`${path}/files/original`)).toEqual(Buffer.from(bytes));
    expect(await keysInPreview(await stack.bytes(tone.previews[0].url))).toEqual(KEYS);
  });

  it('takes the metadata sent with it over its own, into the renditions too', async () => {
    const tone = await addTone(stack, SMF, { metadata: { title: 'さくら', sku: '007', tags: ['spring'], price: 1.5 } });
    expect(tone).toMatchObject({ title: 'さくら', sku: '007', tags: ['spring'], price: 1.5 });
    for (const { url } of tone.renditions) expect(inspect(await stack.bytes(url)).metadata.title).toBe('さくら');
  });

  it('is read with its side files', async () => {
    const karaoke = chunk('XFKM', [0, 0xff, 5, 3, ...Buffer.from('Sun'), 0, 0xff, 0x2f, 0]);
    const tone = await addTone(stack, SMF, { sideFiles: { 'tone.xkm': karaoke } });
    expect(tone.sideFiles).toEqual([{ name: 'tone.xkm', bytes: karaoke.length, sha256: sha256Of(karaoke) }]);
    expect((await stack.bytes(`/v1/tones/${tone.id}/lyrics.lrc`)).toString()).toContain('Sun');
  });

  it('gets a missing rendition on first request, and keeps it', async () => {
    const path = `/v1/tones/${(await addTone(stack, SMF)).id}`;
    const file = await stack.bytes(`${path}/files/smf1`);
    expect(file.readUInt16BE(8)).toBe(1);
    const kept = expect.objectContaining({ target: 'smf1', sha256: sha256Of(file) });
    expect((await stack.json(path)).renditions).toContainEqual(kept);
    const wav = await stack.bytes(`${path}/preview.wav?start=0.5&duration=1&rate=8000&channels=1`);
    expect(inspect(wav).durationMs).toBe(1000);
  });

  it('survives text in a file that PostgreSQL cannot store', async () => {
    const tone = await addTone(stack, melodyFile(KEYS, { title: "a\0b'\\u0000" }));
    expect(tone.status).toBe('ready');
    expect(tone.title).toContain("b'\\u0000");
  });
});

describe('a bad file', () => {
  it.each([
    ['foreign', Buffer.from('%PDF-1.7'), 'unknown-format'],
    ['cut off in its header', SMF.subarray(0, 10), 'truncated'],
    ['cut off in its music', TRUNCATED, expect.stringContaining('smf-')],
  ])('that is %s is rejected with its diagnostic', async (_, file, code) => {
    const tone = await addTone(stack, file);
    expect(tone).toMatchObject({ status: 'rejected', error: { code }, renditions: [] });
    expect(tone.diagnostics).toContainEqual(expect.objectContaining({ code, severity: 'error' }));
    expect(await refusal(stack.fetch(`/v1/tones/${tone.id}/preview.mp3`))).toBe('409 tone-rejected');
    expect(await refusal(stack.fetch('/v1/convert?to=smaf', { body: file }))).toMatch(/^4(15|22) /);
  });

  it('is used as far as it goes with rescue', async () => {
    expect(await addTone(stack, TRUNCATED, {}, '?rescue=true')).toMatchObject({ status: 'ready', noteCount: 3 });
  });

  const multipart = { 'content-type': 'multipart/form-data; boundary=x' };
  const withoutFile = new FormData();
  withoutFile.set('metadata', '{}');
  it.each([
    ['no body', { method: 'POST' }, '400 empty-file'],
    ['an empty file', { body: formOf(new Uint8Array()) }, '400 empty-file'],
    ['no file', { body: withoutFile }, '400 missing-file'],
    ['a large body', { body: new Uint8Array(2 ** 20 + 1) }, '413 limit-file-size'],
    ['a large part', { body: formOf(new Uint8Array(2 ** 21)) }, '413 limit-file-size'],
    [
      'a form without an end',
      { body: '--x\r\nContent-Disposition: form-data; name="file"\r\n\r\nMThd', headers: multipart },
      '400 invalid-request',
    ],
    [
      'a form without a boundary',
      { body: 'x', headers: { 'content-type': 'multipart/form-data' } },
      '400 invalid-request',
    ],
    ['an unknown field', { body: formOf(SMF, { metadata: { titel: 'x' } }) }, '400 invalid-request'],
    ['NUL in its metadata', { body: formOf(SMF, { metadata: { title: '\0' } }) }, '400 invalid-request'],
    [
      'a date that is none',
      { body: formOf(SMF, { metadata: { availableFrom: '2026-02-30' } }) },
      '400 invalid-request',
    ],
  ])('gets a problem document for %s', async (_, call, expected) => {
    const response = await stack.fetch('/v1/tones', call);
    expect(response.headers.get('content-type')).toContain('application/problem+json');
    expect(await refusal(response)).toBe(expected);
  });
});

describe('a one-off request', () => {
  it.each(['application/json', 'application/x-www-form-urlencoded', 'nonsense'])(
    'ignores the type %s',
    async (type) => {
      const found = await stack.json('/v1/inspect?notes&tree=true', { body: SMF, headers: { 'content-type': type } });
      expect(found).toMatchObject({ ok: true, format: 'smf', noteCount: 4, durationMs: 2000, polyphony: 1 });
      expect([found.notes.length, found.tree.children.length, found.events]).toEqual([4, 2, undefined]);
    },
  );

  it('validates against a profile', async () => {
    const found = await stack.json('/v1/validate?profile=gm-lite', { body: formOf(SMF, { name: '曲.mid' }) });
    expect(found).toMatchObject({ file: '曲.mid', ok: false, profile: 'gm-lite' });
    expect(found.diagnostics).toContainEqual(expect.objectContaining({ remedy: expect.any(String) }));
  });

  it('edits in a conversion, a rendition and a preview', async () => {
    const keysOf = (bytes) => notesOf(readSong(bytes)).map(({ key }) => key);
    const edits = `transpose=-2&start=${(2 * NOTE_MS) / 1000}`;
    expect(keysOf(await stack.bytes(`/v1/convert?to=smf&${edits}`, { body: SMF }))).toEqual([77, 72]);
    const path = `/v1/tones/${(await addTone(stack, SMF)).id}`;
    expect(keysOf(await stack.bytes(`${path}/files/smf?${edits}&loops=2`))).toEqual([77, 72, 77, 72]);
    expect(keysOf(await stack.bytes(`${path}/files/smf`))).toEqual(KEYS);
    const body = await stack.bytes(`${path}/preview.wav?speed=2&duration=0.2&rate=8000`);
    expect(await refusal(stack.fetch('/v1/render?speed=2', { body }))).toBe('422 not-for-recordings');
    expect(await refusal(stack.fetch(`${path}/files/smf?transpose=49`))).toBe('400 invalid-request');
  });

  it('converts within a size, and links to the losses and the fidelity', async () => {
    const long = melodyFile(
      Array.from({ length: 100 }, (_, index) => 60 + ((index * 7) % 12)),
      { noteMs: 50 },
    );
    const response = await stack.fetch('/v1/convert?to=smf0&maxBytes=400&fidelity=true', { body: long });
    expect(response.headers.get('content-type')).toBe('audio/midi');
    expect((await response.arrayBuffer()).byteLength).toBeLessThanOrEqual(400);
    const { losses, fidelity } = await stack.json(linkIn(response, 'losses'));
    expect(losses.length).toBeGreaterThan(0);
    expect(fidelity).toBeGreaterThan(0);
    expect(fidelity).toBeLessThan(1);
    expect(await refusal(stack.fetch('/v1/convert?to=smf0&maxBytes=10', { body: long }))).toBe('422 limit-max-bytes');
  });

  it('embeds the bank in a Mobile XMF when asked to, and in no MIDI file', async () => {
    const convert = (query) => stack.fetch(`/v1/convert?${query}`, { body: SMF });
    const lossesOf = async (response) => (await stack.json(linkIn(response, 'losses'))).losses.map(({ code }) => code);
    expect(await lossesOf(await convert('to=mxmf'))).not.toContain('bank-sampled');
    expect(await lossesOf(await convert('to=mxmf&embedBank=true'))).toContain('bank-sampled');
    expect(await refusal(convert('to=smf&embedBank=true'))).toBe('400 invalid-conversion');
  });

  it('renders in the background, and tells of it in events', async () => {
    const headers = { prefer: 'respond-async' };
    const accepted = await stack.fetch('/v1/render?format=mp3&waveformPoints=50', { body: SMF, headers });
    expect(accepted.status).toBe(202);
    const events = (await stack.bytes(`${accepted.headers.get('location')}/events`)).toString();
    const job = JSON.parse(events.trim().split('data: ').at(-1)!);
    expect(job).toMatchObject({ status: 'done', progress: 1, result: { mediaType: 'audio/mpeg', substituted: [] } });
    expect(job.result.waveform.length).toBeLessThanOrEqual(50);
    expect(await keysInPreview(await stack.bytes(job.result.url))).toEqual(KEYS);
  });

  it('reports a job that failed', async () => {
    const { id } = await stack.json('/v1/convert?to=smaf', { body: 'text', headers: { prefer: 'respond-async' } });
    expect(await stack.settled(`/v1/jobs/${id}`)).toMatchObject({
      status: 'failed',
      error: { code: 'unknown-format' },
    });
    expect(await refusal(stack.fetch(`/v1/jobs/${id}/result`))).toBe('415 unknown-format');
  });

  it('gives pictures, lyrics and peaks', async () => {
    const body = melodyFile(KEYS, { lyrics: ['Twin', 'kle'] });
    const thumbnail = await stack.bytes('/v1/thumbnail?width=64&height=32', { body });
    expect([thumbnail.toString('hex', 0, 8), thumbnail.readUInt32BE(16)]).toEqual([PNG_SIGNATURE, 64]);
    expect((await stack.bytes('/v1/frame?at=0.2', { body })).toString('hex', 0, 8)).toBe(PNG_SIGNATURE);
    expect((await stack.bytes('/v1/lyrics', { body })).toString()).toMatch(/^WEBVTT[^]*Twin/);
    expect(Math.max(...(await stack.json('/v1/peaks', { body })).data)).toBeGreaterThan(10);
    expect(await refusal(stack.fetch('/v1/lyrics', { body: SMF }))).toBe('422 no-lyrics');
  });

  it.each([
    ['convert', '400 invalid-request'],
    ['convert?to=mp4', '400 invalid-request'],
    ['convert?to=smaf&maxbytes=100', '400 invalid-request'],
    ['render?start=soon', '400 invalid-request'],
    ['render?format=mp3&rate=12345', '400 invalid-option'],
    ['render?mute=7', '400 invalid-option'],
    ['render?start=100', '422 start-past-end'],
    ['render?loops=1000', '422 limit-render-length'],
    ['inspect?encoding=klingon', '400 unknown-encoding'],
    ['inspect/%zz', '400 invalid-request'],
  ])('refuses %s', async (route, expected) => {
    expect(await refusal(stack.fetch(`/v1/${route}`, { body: SMF }))).toBe(expected);
  });
});

it('documents itself, with nothing from another host', async () => {
  const { paths, components } = await stack.json('/openapi.json', { key: null });
  const references = [...JSON.stringify({ paths, components }).matchAll(/"\$ref":"([^"]*)"/g)].map(([, to]) => to);
  expect(references.filter((to) => !components.schemas[to.replace('#/components/schemas/', '')])).toEqual([]);
  expect(paths['/v1/render'].post.parameters.map(({ name }) => name)).toContain('speaker');
  const page = (await stack.bytes('/docs', { key: null })).toString();
  const assets = [...page.matchAll(/(?:src|href)=["']([^"']+)/g)].map(([, path]) => new URL(path, `${stack.url}/docs`));
  expect(assets.length).toBeGreaterThan(2);
  for (const asset of assets)
    expect([asset.origin, (await fetch(asset, { method: 'HEAD' })).status]).toEqual([stack.url, 200]);
});

it('has left no job behind, and logged no fault', async () => {
  expect(await stack.sql("SELECT kind FROM jobs WHERE state IN ('waiting', 'queued', 'running')")).toEqual([]);
  expect(stack.logs().filter(({ level }) => level === 'error')).toEqual([]);
});
