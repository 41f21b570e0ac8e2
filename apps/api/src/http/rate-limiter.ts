import { Injectable } from '@nestjs/common';
import { Pool, type QueryConfig } from 'pg';
import { RateLimiterPostgres, RateLimiterRes } from 'rate-limiter-flexible';
import { Refusal } from '#catalog';
import { Settings } from '#platform';

/** Requests that this process has drawn from a key's shared allowance and may admit without asking again. */
interface Lease {
  left: number;
  /** The shared allowance has no more to give in this window. */
  exhausted: boolean;
  until: number;
}

/** The share of the allowance that is drawn at a time, and so the most that each process can leave unused. */
const LEASE_SHARE = 1 / 200;

/** Counts each key's requests in the database, so that the limit holds across API processes. */
@Injectable()
export class RateLimiter {
  private readonly shared: RateLimiterPostgres;
  private readonly leases = new Map<string, Lease>();
  private readonly drawing = new Map<string, Promise<void>>();

  constructor(
    private readonly settings: Settings,
    pool: Pool,
  ) {
    this.shared = new RateLimiterPostgres({
      // Its named statements would belong to a session, and PgBouncer gives each query any session.
      storeClient: { query: ({ text, values }: QueryConfig) => pool.query(text, values) },
      storeType: 'pool',
      tableName: 'rate_windows',
      tableCreated: true,
      points: settings.rateLimit,
      duration: settings.rateWindowSeconds,
    });
  }

  /** Counts one request, or refuses it. */
  async consume(keyId: string): Promise<void> {
    const { rateLimit, rateWindowSeconds } = this.settings;
    if (rateLimit === 0) return;
    for (;;) {
      const lease = this.leases.get(keyId);
      const remainingMs = lease ? lease.until - Date.now() : 0;
      if (lease && remainingMs > 0) {
        if (lease.left-- > 0) return;
        if (lease.exhausted) {
          const message = `The limit is ${rateLimit} requests in ${rateWindowSeconds} s for each key`;
          throw new Refusal('limit-rate', message, { retryAfterSeconds: Math.ceil(remainingMs / 1000) });
        }
      }
      if (!this.drawing.has(keyId))
        this.drawing.set(
          keyId,
          this.draw(keyId).finally(() => this.drawing.delete(keyId)),
        );
      await this.drawing.get(keyId);
    }
  }

  private async draw(keyId: string): Promise<void> {
    const { rateLimit } = this.settings;
    const wanted = Math.ceil(rateLimit * LEASE_SHARE);
    const window = await this.shared.consume(keyId, wanted).catch((refusal: unknown) => {
      if (refusal instanceof RateLimiterRes) return refusal;
      throw refusal;
    });
    const overdrawn = Math.max(window.consumedPoints - rateLimit, 0);
    this.leases.set(keyId, {
      left: wanted - overdrawn,
      exhausted: window.consumedPoints >= rateLimit,
      until: Date.now() + window.msBeforeNext,
    });
  }
}
