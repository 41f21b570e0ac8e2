import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { XMLParser } from 'fast-xml-parser';
import { Webhook } from 'standardwebhooks';
import { inspect } from '#formats';
import { sha256Of } from '#platform';
import { startReceiver } from '../../apps/worker/src/webhooks/testing/receiver.js';
import { allOf, importZip, newTenant, refusal } from '../support/imports.js';
import { Mirror, storefrontOf } from '../support/mirror.js';
import { ROOT, startCarillon } from '../support/processes.js';
import { Client, Stack, waitFor } from '../support/stack.js';
import { pinnedFile, RELEASES } from './releases.js';

const SAKURA = readFileSync(join(ROOT, 'samples/sakura.mid'));

/** What is forgotten with age is made as young as it was when it was stored. */
async function undoAgeing(stack, storedAt) {
  const columns = await stack.sql(`
    SELECT table_name AS "table", column_name AS "column" FROM information_schema.columns
    WHERE table_schema = 'public' AND (column_name IN ('expires_at', 'keep_until')
      OR (table_name, column_name) = ('webhook_deliveries', 'created_at'))`);
  for (const { table, column } of columns)
    await stack.sql(`UPDATE ${table} SET ${column} = ${column} + (now() - $1::timestamptz)`, [storedAt]);
}

/** A later release may give every tenant further generic handsets. */
function withoutAdditions(answer, before) {
  const isAdded = ({ id }) => /^generic-/.test(id) && !before.items.some((item) => item.id === id);
  return answer.items ? { ...answer, items: answer.items.filter((item) => !isAdded(item)) } : answer;
}

/** A tone without what an import gives it afresh. */
function contentOf(tone) {
  const { id, version, importId, duplicateOf, createdAt, updatedAt, renditions, previews, original, ...rest } = tone;
  return { ...rest, original: { sha256: original.sha256 } };
}

describe.each(RELEASES)('what %s stored', (release) => {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-release-'));
  let record;
  beforeAll(() => {
    execFileSync('tar', ['-xf', pinnedFile(release, 'installation.tar.xz'), '-C', folder]);
    record = JSON.parse(readFileSync(join(folder, 'record.json'), 'utf8'));
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  const SOURCES = {
    'data folder': (stack) => cpSync(join(folder, 'data'), stack.data, { recursive: true }),
    backup: async (stack) =>
      expect(await stack.carillon(['restore', join(folder, 'backup')])).toMatchObject({ status: 0, stderr: '' }),
  };

  describe.each(Object.keys(SOURCES))('in a %s', (source) => {
    let stack, receiver, worker;
    const withoutKey = (path, headers = {}) => stack.bytes(path, { key: null, headers });

    // No worker runs at first, so that what is read is what was stored.
    beforeAll(async () => {
      const env = { CARILLON_ADMIN_KEY: record.keys.admin, CARILLON_WEBHOOK_ALLOW_PRIVATE: '127.0.0.1' };
      stack = new Stack({ embedded: true, env: { ...env, CARILLON_WORKERS: '0' } });
      await SOURCES[source](stack);
      await stack.start();
      await undoAgeing(stack, record.storedAt);
      receiver = await startReceiver();
      await stack.sql('UPDATE webhooks SET url = $1', [receiver.url]);
    });
    afterAll(async () => {
      await worker?.stop();
      await Promise.all([stack?.stop(), receiver?.close()]);
    });

    it('gives the answers that it gave', async () => {
      for (const [path, { expiresAt, ...answer }] of Object.entries(record.answers))
        expect({ [path]: withoutAdditions(await stack.json(path), answer) }).toMatchObject({ [path]: answer });
    });

    it('has every tone published, with one offer and a history', async () => {
      const tones = await allOf(stack, '/v1/tones');
      expect(tones.length).toBeGreaterThan(3);
      for (const { id, version, publication, offers, territories, price, availableUntil } of tones) {
        expect([publication, offers]).toMatchObject(['published', [{ territories, price, availableUntil }]]);
        expect(await allOf(stack, `/v1/tones/${id}/history`)).toMatchObject([{ version, action: 'migrated' }]);
      }
    });

    it('has every original, and the export', async () => {
      const exported = Object.values(record.answers).flatMap(({ parts }) => parts ?? []);
      const originals = record.exportedTones.map(({ original }) => original);
      expect([exported.length, originals.length]).toEqual([1, 4]);
      for (const { url, sha256 } of [...originals, ...exported]) expect(sha256Of(await stack.bytes(url))).toBe(sha256);
      expect(await stack.carillon(['doctor', '--dry-run'])).toMatchObject({ status: 0 });
    });

    it('keeps each key to its scopes and its tenant', async () => {
      const { reader, revoked, neighbour } = record.keys;
      expect((await stack.fetch(record.tone, { key: reader })).status).toBe(200);
      expect((await stack.fetch(record.tone, { key: reader, method: 'DELETE' })).status).toBe(403);
      expect((await stack.fetch(record.tone, { key: revoked })).status).toBe(401);
      expect(await allOf(new Client(stack.url, neighbour), '/v1/tones')).toMatchObject([{ title: 'Next door' }]);
    });

    describe('with a worker', () => {
      beforeAll(() => void (worker = startCarillon(['worker'], stack.env)));

      it('finishes its jobs', async () => {
        const ended = {};
        for (const [name, path] of Object.entries(record.unfinished)) ended[name] = await stack.settled(path);
        expect(ended).toMatchObject({
          render: { status: 'done' },
          convert: { status: 'done' },
          tone: { status: 'ready', title: 'Late' },
          import: { status: 'done', counts: { total: 1, ready: 1 } },
          export: { status: 'done' },
        });
        expect((await stack.bytes(ended.render.result.url)).toString('latin1', 0, 4)).toBe('OggS');
        expect(inspect(await stack.bytes(ended.convert.result.url)).format).toBe('smf');
      });

      it('delivers the pending message under its id and secret', async () => {
        const { secret, messageId, toneId, deliveries } = record.webhook;
        await waitFor(async () => (await allOf(stack, deliveries))[0].status === 'delivered', 'the delivery');
        const [{ body, headers }] = receiver.calls;
        expect(headers['webhook-id']).toBe(messageId);
        expect(new Webhook(secret).verify(body, headers)).toMatchObject({
          type: 'tone.rejected',
          data: { id: toneId },
        });
      });

      it('honours its signed links', async () => {
        const { original, rendition, preview } = record.links;
        expect(await withoutKey(original)).toEqual(SAKURA);
        expect(inspect(await withoutKey(rendition)).format).toBe('smaf');
        expect((await withoutKey(preview)).toString('latin1', 8, 12)).toBe('WAVE');
        const altered = preview.replace('duration=1', 'duration=2');
        expect(await refusal(stack.fetch(altered, { key: null }))).toBe('403 invalid-signature');
      });

      it('serves its handset by its links', async () => {
        const acme = { 'user-agent': 'Acme-X1/2.0' };
        const file = await withoutKey(record.links.handset, acme);
        expect(inspect(file).format).toBe('smaf');
        const { media } = new XMLParser().parse(await withoutKey(record.links.descriptor, acme));
        expect(await withoutKey(media.objectURI)).toEqual(file);
      });

      it('gains the iPhone and iPad entries, and no other', async () => {
        const ids = (await stack.json('/v1/handsets')).items.map(({ id }) => id);
        expect(ids).toEqual(expect.arrayContaining(['generic-iphone', 'generic-ipad', 'generic-android']));
        expect(ids).not.toContain('generic-android-5');
      });

      it('has a feed that starts with all its tones', async () => {
        for (const client of [stack, await storefrontOf(stack)]) await new Mirror(client, 200).expectEqual();
        const dates = "SELECT count(*)::int FROM feed_entries WHERE type LIKE 'offer-%'";
        const coming = `SELECT (count(*) FILTER (WHERE available_from > now()) + count(*) FILTER (WHERE available_until > now()))::int AS count
          FROM tones WHERE status = 'ready'`;
        expect(await stack.sql(`${dates} AND at > now()`)).toEqual(await stack.sql(coming));
      });

      it('imports its export back', async () => {
        const copy = await newTenant(stack);
        await importZip(copy, readFileSync(join(folder, 'export.zip')));
        const contents = (tones) => Object.fromEntries(tones.map((tone) => [tone.original.sha256, contentOf(tone)]));
        const tones = await allOf(copy, '/v1/tones?status=ready');
        expect(await allOf(copy, '/v1/tones?status=rejected')).toMatchObject([{ fileName: 'bad.mid' }]);
        expect(tones).toHaveLength(record.exportedTones.length);
        expect(contents(tones)).toMatchObject(contents(record.exportedTones));
      });
    });
  });
});
