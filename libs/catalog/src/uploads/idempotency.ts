import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Database, storable } from '#platform';
import { Refusal } from '../refusal.js';

const KEEP_MS = 24 * 3600 * 1000;

/** Makes a repeated upload harmless. */
@Injectable()
export class Idempotency {
  constructor(private readonly db: Database) {}

  /**
   * Runs `create`, unless a request with this key has been answered: then gives that answer again. A repeat that
   * overlaps the first waits on its row. `fingerprint` stands for the request's content.
   */
  async once<Response extends object>(
    tx: Transaction,
    tenantId: string,
    key: string | undefined,
    fingerprint: string,
    create: () => Promise<Response>,
  ): Promise<Response> {
    if (key === undefined) return create();
    const data = { tenantId, key, fingerprint, expiresAt: new Date(Date.now() + KEEP_MS) };
    const where = { tenantId_key: { tenantId, key } };
    const { count } = await tx.idempotentRequest.createMany({ data, skipDuplicates: true });
    if (count === 1) {
      const response = await create();
      await tx.idempotentRequest.update({ where, data: { response: storable(response) } });
      return response;
    }
    const first = await tx.idempotentRequest.findUniqueOrThrow({ where });
    if (first.fingerprint === fingerprint) return first.response as Response;
    throw new Refusal('idempotency-mismatch', 'This Idempotency-Key was used before, with other content');
  }

  async removeExpired(): Promise<void> {
    await this.db.idempotentRequest.deleteMany({ where: { expiresAt: { lt: new Date() } } });
  }
}
