import { LRUCache } from 'lru-cache';

/** How long another API process may go on honouring a link after its key or its tone has changed. */
const LIFETIME_MS = 1000;

/** Remembers answers for a moment, so that a popular link costs the database one query in that time. */
export class BriefCache<Value> extends LRUCache<string, Promise<Value>> {
  constructor(lifetimeMs: number = LIFETIME_MS) {
    super({ max: 10_000, ttl: lifetimeMs });
  }

  /** Not `fetch`, which would date an answer from its arrival, and so keep a slow one for too long. */
  recall(key: string, load: () => Promise<Value>): Promise<Value> {
    const known = this.get(key);
    if (known) return known;
    const value = load();
    this.set(key, value);
    value.catch(() => this.peek(key) === value && this.delete(key));
    return value;
  }
}
