import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, Settings, type SigningKey } from '#platform';
import { Refusal } from '../refusal.js';
import { BriefCache } from '../brief-cache.js';
import { canonicalSpelling } from './spelling.js';

const SIGNED_URL = /^(.*[?&]expires=(\d{1,12})&key=([0-9a-f]{16}))&signature=([\w-]{32})(?:&|$)/;
const SIGNATURE_BYTES = 24;
const SALE_ID_BYTES = 12;

export const signingKeySchema = z
  .object({ id: z.string(), createdAt: z.iso.datetime(), retiresAt: z.iso.datetime().nullable() })
  .meta({ id: 'SigningKey' });

export type SigningKeyView = z.infer<typeof signingKeySchema>;

function signatureOf(url: string, { secret }: SigningKey): string {
  return createHmac('sha256', secret).update(url).digest().toString('base64url', 0, SIGNATURE_BYTES);
}

function present({ id, createdAt, retiresAt }: SigningKey): SigningKeyView {
  return { id, createdAt: createdAt.toISOString(), retiresAt: retiresAt?.toISOString() ?? null };
}

/** Signed into a link, so that two which are made in the same second are two downloads. */
export function newSaleId(): string {
  return randomBytes(SALE_ID_BYTES).toString('base64url');
}

function invalid(message: string): never {
  throw new Refusal('invalid-signature', message);
}

/** Expiring URLs that stand in for an API key. A signature covers the path and the query before it. */
@Injectable()
export class Links {
  private readonly keys = new BriefCache<SigningKey>();

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
  ) {}

  /** `path` must be percent-encoded already. */
  async sign(tenantId: string, path: string, expiresAt: Date): Promise<string> {
    if (expiresAt.getTime() > Date.now() + this.settings.maxLinkSeconds * 1000) {
      throw new Refusal('limit-link-lifetime', `A link can last at most ${this.settings.maxLinkSeconds} seconds`);
    }
    const key =
      (await this.db.signingKey.findFirst({ where: { tenantId, retiresAt: null } })) ??
      (await this.createKey(tenantId));
    const expires = Math.ceil(expiresAt.getTime() / 1000);
    const url = canonicalSpelling(`${path}${path.includes('?') ? '&' : '?'}expires=${expires}&key=${key.id}`);
    return `${url}&signature=${signatureOf(url, key)}`;
  }

  /** Resolves to the tenant that signed a URL, and the part of it that is signed; gateways append parameters. */
  async verify(url: string): Promise<{ tenantId: string; signedUrl: string; signature: string; expiresAt: Date }> {
    const [, received, expires, id, signature] = SIGNED_URL.exec(url) ?? invalid('The link is not signed');
    const signedUrl = canonicalSpelling(received);
    const key = await this.keys.recall(
      id,
      async () => (await this.db.signingKey.findUnique({ where: { id } })) ?? invalid("The link's key is unknown"),
    );
    if (!timingSafeEqual(Buffer.from(signature), Buffer.from(signatureOf(signedUrl, key)))) {
      invalid('The signature does not match the link');
    }
    const now = new Date();
    const expiresAt = new Date(Number(expires) * 1000);
    if (expiresAt <= now) throw new Refusal('link-expired', `The link expired at ${expiresAt.toISOString()}`);
    if (key.retiresAt && key.retiresAt <= now) invalid("The link's key has been retired");
    return { tenantId: key.tenantId, signedUrl, signature, expiresAt };
  }

  /** Starts a new key. Links signed before work for `graceSeconds` more; by default, until they expire. */
  async rotate(tenantId: string, graceSeconds = this.settings.maxLinkSeconds): Promise<SigningKeyView> {
    const retiresAt = new Date(Date.now() + graceSeconds * 1000);
    await this.db.signingKey.updateMany({
      where: { tenantId, OR: [{ retiresAt: null }, { retiresAt: { gt: retiresAt } }] },
      data: { retiresAt },
    });
    this.keys.clear();
    return present(await this.createKey(tenantId));
  }

  async listKeys(tenantId: string): Promise<SigningKeyView[]> {
    const keys = await this.db.signingKey.findMany({ where: { tenantId }, orderBy: { createdAt: 'desc' } });
    return keys.map(present);
  }

  private createKey(tenantId: string): Promise<SigningKey> {
    const data = { id: randomBytes(8).toString('hex'), tenantId, secret: randomBytes(32) };
    return this.db.signingKey.create({ data });
  }
}
