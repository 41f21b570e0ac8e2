import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, type Download as StoredDownload } from '#platform';
import { Access } from '../access/access.js';
import { notFound, Refusal } from '../refusal.js';
import type { Sale } from '../reports/download-counter.js';
import { offerFor } from '../rights/sale.js';
import type { ToneWithRenditions } from '../tones/tone-record.js';
import { Tones } from '../tones/tones.js';
import { type Choice, Delivery } from './delivery.js';
import type { Parcel } from './forward-lock.js';
import type { HandsetClues } from './handset-matcher.js';
import { INSTALL_STATUSES, INSTALL_SUCCESS, readInstallReport, writeDescriptor } from './oma-descriptor.js';

export const installsSchema = z
  .object({
    installed: z.int(),
    failures: z.array(z.object({ status: z.int(), reason: z.string(), count: z.int() })),
  })
  .meta({ id: 'Installs' });

export type Installs = z.infer<typeof installsSchema>;

/** Short, because handsets may cut a descriptor's URIs at 128 characters; a signed link is longer than that. */
export const OMA_PATH = '/d/oma';

const FETCH_WITHIN_MS = 3_600_000;
const REPORT_WITHIN_MS = 7 * 86_400_000;
const TOKEN = /^[\w-]{22}$/;

/** What the descriptor's own link said, which holds for its object too. */
interface SignedTerms {
  link?: string;
  territory?: string;
}

/** OMA Download 1.0: a descriptor, then its object, then the handset's report of the installation. */
@Injectable()
export class OmaDownloads {
  constructor(
    private readonly db: Database,
    private readonly access: Access,
    private readonly delivery: Delivery,
    private readonly tones: Tones,
  ) {}

  /** Each descriptor stands for one download, with URIs of its own under `origin`. */
  async describe(tone: ToneWithRenditions, clues: HandsetClues, origin: string, signed: SignedTerms): Promise<string> {
    const { choice, file } = await this.delivery.best(tone, clues);
    const token = randomBytes(16).toString('base64url');
    await this.db.download.create({
      data: {
        token,
        tenantId: tone.tenantId,
        toneId: tone.id,
        choice: { ...choice, sha256: file.sha256, ...signed },
        expiresAt: new Date(Date.now() + FETCH_WITHIN_MS),
      },
    });
    const extension = file.fileName.slice(file.fileName.lastIndexOf('.'));
    return writeDescriptor({
      types: file.envelope?.mediaTypes ?? [file.mediaType],
      size: file.bytes,
      objectURI: `${origin}${OMA_PATH}/${token}/tone${extension}`,
      installNotifyURI: `${origin}${OMA_PATH}/${token}/report`,
      name: file.fileName.slice(0, -extension.length),
      description: tone.artist,
      vendor: tone.copyright,
    });
  }

  /** The very bytes that the descriptor promised, if the tone is still on sale. */
  async object(token: string, country?: string): Promise<{ file: Parcel; sale: Sale }> {
    const { tenantId, toneId, expiresAt, ...download } = await this.find(token);
    if (expiresAt < new Date()) throw new Refusal('download-expired', 'The descriptor has expired; fetch it again');
    const {
      sha256,
      territory,
      link = token,
      ...choice
    } = download.choice as unknown as Choice & SignedTerms & { sha256: string };
    const [tone, { requireTerritory }] = await Promise.all([
      this.tones.get(tenantId, toneId),
      this.access.tenant(tenantId),
    ]);
    const customer = { territory, country, requireTerritory };
    const offer = offerFor(tone, customer);
    const file = await this.delivery.file(tone, choice);
    if (file.sha256 === sha256) return { file, sale: { link, tone, target: choice.target, customer, offer } };
    throw new Refusal('download-changed', 'The tone has changed; fetch its descriptor again');
  }

  /** A download counts once however often it is reported. Success is final, and replaces an earlier failure. */
  async report(token: string, body: string): Promise<void> {
    await this.find(token);
    const status = readInstallReport(body);
    if (!status) throw new Refusal('invalid-install-report', 'A report starts with a status, as in "900 Success"');
    await this.db.download.updateMany({
      where: { token, OR: [{ status: null }, { status: { not: INSTALL_SUCCESS } }] },
      data: { status, reportedAt: new Date() },
    });
  }

  async installs({ id: toneId }: ToneWithRenditions): Promise<Installs> {
    const groups = await this.db.download.groupBy({
      by: ['status'],
      where: { toneId },
      orderBy: { status: 'asc' },
      _count: true,
    });
    const reports = groups.flatMap(({ status, _count: count }) =>
      status === null ? [] : { status, reason: INSTALL_STATUSES[status], count },
    );
    return {
      installed: reports.find(({ status }) => status === INSTALL_SUCCESS)?.count ?? 0,
      failures: reports.filter(({ status }) => status !== INSTALL_SUCCESS),
    };
  }

  async forgetUnreported(): Promise<void> {
    const expiresAt = { lt: new Date(Date.now() - REPORT_WITHIN_MS) };
    await this.db.download.deleteMany({ where: { status: null, expiresAt } });
  }

  private async find(token: string): Promise<StoredDownload> {
    const found = TOKEN.test(token) ? await this.db.download.findUnique({ where: { token } }) : null;
    return found ?? notFound('download');
  }
}
