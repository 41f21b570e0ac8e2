import { beforeAll, describe, expect, it } from '@jest/globals';
import { allOf, newTenant, QUICK_INGEST, refusal } from '../../support/imports.js';
import { sharedStack } from '../../support/shared-stack.js';
import { type Client } from '../../support/stack.js';
import { addTone, formOf, melodyFile } from '../../support/tones.js';

const BEEP = melodyFile([72], { noteMs: 50, title: 'Beep' });

const stack = sharedStack();

describe('search', () => {
  const TONES = [
    { title: 'Für Elise', artist: 'Beethoven', genre: 'Classical', tags: ['piano'], sku: 'A-001' },
    { title: 'Greensleeves', artist: 'Traditional', genre: 'Folk', territories: ['gb'] },
    { title: '残酷な天使のテーゼ', artist: '高橋洋子', language: 'ja', territories: ['JP'] },
    { title: 'さくらさくら', language: 'ja', availableFrom: '2999-01-01' },
    { title: 'Love' },
    { title: 'Lovely Day', artist: "O'Brien", genre: 'R&B' },
    { title: 'Live Wire' },
    { title: '★' },
  ];
  let client: Client;
  const titles = async (query: Record<string, string>, limit?: number) =>
    (await allOf(client, `/v1/tones?${new URLSearchParams(query)}`, limit)).map(({ title }) => title);

  beforeAll(async () => {
    client = await newTenant(stack, { ...QUICK_INGEST, targets: [] });
    for (const metadata of TONES) await addTone(client, BEEP, { metadata });
  });

  it("lists the values of a field, of this tenant's tones alone", async () => {
    const values = async (field: string, asker = client) => (await asker.json(`/v1/tone-values?field=${field}`)).items;
    expect(await values('genre')).toEqual(['Classical', 'Folk', 'R&B']);
    expect([await values('tag'), await values('provider'), await values('genre', stack)]).toEqual([['piano'], [], []]);
  });

  it.each([
    ['fur elise', ['Für Elise']],
    ['ＥＬＩＳＥ beet', ['Für Elise']],
    ['fur elsie', ['Für Elise']],
    ['bethoven', ['Für Elise']],
    ['grensleves', ['Greensleeves']],
    ['green sleeves', ['Greensleeves']],
    ['a-001', ['Für Elise']],
    ['a-002', []],
    ['天使', ['残酷な天使のテーゼ']],
    ['てーぜ', ['残酷な天使のテーゼ']],
    ['残酷な天子のテーゼ', ['残酷な天使のテーゼ']],
    ['ｻｸﾗ', ['さくらさくら']],
    ['love', ['Love', 'Lovely Day']],
    ['obrien', ['Lovely Day']],
    ['★', ['★']],
    ['%', []],
    ["' | !(x \\", []],
    ['xylophone', []],
  ])('for %s finds %j', async (q, expected) => {
    expect(await titles({ q }, 1)).toEqual(expected);
  });

  it.each([
    [{ genre: 'r&b' }, ['Lovely Day']],
    [{ tag: 'Piano', format: 'smf', status: 'ready' }, ['Für Elise']],
    [{ language: 'ja', available: 'true' }, ['残酷な天使のテーゼ']],
    [{ language: 'ja', territory: 'GB' }, ['さくらさくら']],
    [{ sku: 'A-001' }, ['Für Elise']],
    [{ status: 'rejected' }, []],
    [{ q: 'l', sort: 'title' }, ['Live Wire', 'Love', 'Lovely Day']],
    [{ q: 'l', sort: 'createdAt' }, ['Love', 'Lovely Day', 'Live Wire']],
  ])('with %j finds %j', async (query, expected) => {
    expect(await titles(query, 2)).toEqual(expected);
  });

  it.each(['createdAt', 'updatedAt', 'title', 'artist', 'durationMs'])('pages by %s, both ways', async (sort) => {
    const whole = await titles({ sort });
    expect(whole).toHaveLength(TONES.length);
    expect(await titles({ sort }, 3)).toEqual(whole);
    expect(await titles({ sort: `-${sort}` }, 3)).toEqual(whole.toReversed());
  });

  it('refuses a cursor that is damaged or of another query', async () => {
    const { nextCursor } = await client.json('/v1/tones?limit=1');
    expect(await refusal(client.fetch(`/v1/tones?sort=title&cursor=${nextCursor}`))).toBe('400 invalid-cursor');
    expect(await refusal(client.fetch('/v1/tones?cursor=abc'))).toBe('400 invalid-cursor');
    expect(await refusal(client.fetch('/v1/tones?limit=201'))).toBe('400 invalid-request');
  });

  it('misses nothing and repeats nothing across the stretches of a large catalog', async () => {
    const sparse = await newTenant(stack, { ...QUICK_INGEST, targets: [] });
    const places = [1000, 3047, 3048, 32_767, 32_768, 65_535, 65_536, 98_304, 200_000, 202_047, 202_048];
    for (const place of places) {
      await stack.sql("SELECT setval('tones_seq_seq', $1, false)", [place]);
      await sparse.json('/v1/tones', { body: formOf(BEEP, { metadata: { title: `Far ${place}` } }) });
    }
    const found = async (query: string, limit: number) =>
      (await allOf(sparse, `/v1/tones?q=far${query}`, limit)).map(({ title }) => Number(title.slice(4)));
    for (const limit of [1, 200]) {
      expect(await found('&sort=createdAt', limit)).toEqual(places);
      expect(await found('', limit)).toEqual(places.toReversed());
    }
  });

  it('lists common, scarce and clustered words by title, whole and in order, among thousands of tones', async () => {
    const large = await newTenant(stack, { ...QUICK_INGEST, targets: [] });
    const { id } = await addTone(large, BEEP, { metadata: { title: 'Seed' } });
    const count = 15_000;
    // Titles run in another order than the tones were made in.
    await stack.sql(
      `INSERT INTO tones SELECT copy.*
       FROM tones, generate_series(1, $2::int) AS made, LATERAL (SELECT made * 7 % $2 AS n) AS numbered,
         jsonb_populate_record(tones, jsonb_build_object(
           'id', gen_random_uuid(), 'seq', nextval('tones_seq_seq'), 'sku', n::text, 'sort_title', lpad(n::text, 5, '0'),
           'search', concat_ws(' ', CASE WHEN n % 20 = 0 THEN 'common' END, CASE WHEN n % 59 = 0 THEN 'fair' END,
             CASE WHEN n % 1000 = 0 THEN 'scarce' END, CASE WHEN n >= 14700 THEN 'late' END))) AS copy
       WHERE tones.id = $1`,
      [id, count],
    );
    const numbers = Array.from({ length: count }, (_, n) => n);
    const expected = {
      common: numbers.filter((n) => n % 20 === 0),
      fair: numbers.filter((n) => n % 59 === 0),
      scarce: numbers.filter((n) => n % 1000 === 0),
      late: numbers.filter((n) => n >= 14700),
    };
    const found = async (q: string, sort: string, limit: number) =>
      (await allOf(large, `/v1/tones?q=${q}&sort=${sort}`, limit)).map(({ sku }) => Number(sku));
    for (const [word, matches] of Object.entries(expected)) {
      const limit = { common: 90, fair: 40, scarce: 4, late: 200 }[word]!;
      expect(await found(word, 'title', limit)).toEqual(matches);
      expect(await found(word, '-title', limit)).toEqual(matches.toReversed());
    }
  });
});
