import { join } from 'node:path';
import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { asOutage, Database, Logger, Settings } from '#platform';
import type { Offer } from '../rights/offers.js';
import type { Customer } from '../rights/sale.js';
import type { ToneRecord } from '../tones/tone-record.js';
import { CountJournal } from './count-journal.js';

const FLUSH_MS = 250;
const RECOVER_MS = 10_000;

/** A file that a link is about to hand to a customer. */
export interface Sale {
  /** Tells the link from every other. */
  link: string;
  tone: ToneRecord;
  target: string;
  customer: Customer;
  offer: Offer;
}

function lineOf({ link, tone, target, customer, offer: { price, currency } }: Sale): string {
  const { id, tenantId, sku, provider, isrc, label, title, artist } = tone;
  // The country whose offer set the price.
  const territory = customer.country ?? customer.territory;
  const at = new Date().toISOString();
  // prettier-ignore
  return JSON.stringify({
    link, tenant_id: tenantId, at, tone_id: id, target, territory, price, currency, sku, provider, isrc, label, title, artist,
  });
}

/**
 * Counts each link once. A download is noted in a local journal before its first byte is sent, so it neither waits for
 * the database nor is lost with its process.
 */
@Injectable()
export class DownloadCounter implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly journal: CountJournal;
  /** The links in the journal's open file. The table's key drops any other repeat. */
  private readonly noted = new Set<string>();
  private readonly flushes = new Set<Promise<void>>();
  private timers: NodeJS.Timeout[] = [];
  private hasJournal = true;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {
    this.journal = new CountJournal(join(settings.data, 'downloads'), (lines) => this.save(lines));
  }

  onApplicationBootstrap(): void {
    const recover = (): void => void this.journal.recover().catch(this.complain);
    this.timers = [setInterval(() => this.flush(), FLUSH_MS).unref(), setInterval(recover, RECOVER_MS).unref()];
    recover();
  }

  async onApplicationShutdown(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.flush();
    await Promise.all(this.flushes);
  }

  /** Gives a promise only where there is no journal, and the download has to wait for the database. */
  count(sale: Sale): Promise<void> | undefined {
    if (!this.settings.countDownloads || this.noted.has(sale.link)) return undefined;
    const line = lineOf(sale);
    try {
      this.journal.append(line);
    } catch (error) {
      if (this.hasJournal)
        this.log.warn({ err: error }, 'Downloads wait for the database: their journal is unwritable');
      this.hasJournal = false;
      return this.save([line]);
    }
    this.hasJournal = true;
    this.noted.add(sale.link);
    return undefined;
  }

  /** Resolves once the database has every download of the processes that share this data folder. */
  async settle(): Promise<void> {
    this.flush();
    await Promise.all(this.flushes);
    await this.journal.recover();
  }

  private readonly complain = (error: unknown): void => {
    if (!asOutage(error)) this.log.error({ err: error }, 'Saving download counts failed');
  };

  private flush(): void {
    this.noted.clear();
    const flush: Promise<void> = this.journal
      .flush()
      .catch(this.complain)
      .finally(() => this.flushes.delete(flush));
    this.flushes.add(flush);
  }

  /** In the order of the key, so that two processes cannot deadlock. */
  private async save(lines: string[]): Promise<void> {
    if (lines.length === 0) return;
    await this.db.$executeRaw`
      INSERT INTO counted_downloads
      SELECT * FROM json_populate_recordset(NULL::counted_downloads, ${`[${lines.join()}]`}::text::json)
      ORDER BY link COLLATE "C" ON CONFLICT DO NOTHING`;
  }
}
