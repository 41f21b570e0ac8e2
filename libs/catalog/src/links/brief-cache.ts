const MOST_ENTRIES = 10_000;

/** Remembers answers for a moment, so that a popular link costs the database one query in that time. */
export class BriefCache<Value> {
  private readonly entries = new Map<string, { value: Promise<Value>; until: number }>();

  constructor(private readonly lifetimeMs: number) {}

  /** Failures are not remembered. */
  get(key: string, load: () => Promise<Value>): Promise<Value> {
    const now = performance.now();
    const known = this.entries.get(key);
    if (known && known.until > now) return known.value;
    this.entries.delete(key);
    for (const [oldest, { until }] of this.entries) {
      if (until > now && this.entries.size < MOST_ENTRIES) break;
      this.entries.delete(oldest);
    }
    const value = load();
    this.entries.set(key, { value, until: now + this.lifetimeMs });
    value.catch(() => this.entries.get(key)?.value === value && this.entries.delete(key));
    return value;
  }

  clear(): void {
    this.entries.clear();
  }
}
