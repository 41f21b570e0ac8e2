import { expect } from '@jest/globals';
import { allOf } from './imports.js';
import { Client } from './stack.js';

/** A client of the same tenant, with the storefront scope alone. */
export async function storefrontOf(client: Client) {
  const { secret } = await client.json('/v1/keys', { json: { name: 'shop', scopes: ['storefront'] } });
  return new Client(client.url, secret);
}

/** A copy of a catalog that is built from the feed alone. */
export class Mirror {
  readonly tones = {};
  cursor = '';

  constructor(
    readonly client: Client,
    readonly limit = 3,
  ) {}

  /** Reads to the end of the feed, and gives what it has read. */
  async follow() {
    const changes = [];
    for (let hasMore = true; hasMore;) {
      const page = await this.client.json(`/v1/changes?limit=${this.limit}&cursor=${this.cursor}`);
      for (const { toneId, tone } of page.items) {
        if (tone) this.tones[toneId] = tone;
        else delete this.tones[toneId];
      }
      changes.push(...page.items);
      ({ hasMore, nextCursor: this.cursor } = page);
    }
    return changes;
  }

  /** Workers may be at work, so the catalog is listed until the feed has nothing to add to it. */
  async expectEqual() {
    let listed;
    await this.follow();
    do listed = await allOf(this.client, '/v1/tones');
    while ((await this.follow()).length > 0);
    expect(this.tones).toEqual(Object.fromEntries(listed.map((tone) => [tone.id, tone])));
  }
}
