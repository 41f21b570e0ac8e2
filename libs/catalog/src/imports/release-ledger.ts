import type { Transaction } from '#jobs';
import { type Import, type Prisma, type ReleaseListing, storable } from '#platform';
import type { Offer } from '../rights/offers.js';
import type { ImportOptions } from './import-schemas.js';

/** Which release a DDEX message is about, and when it was sent. */
export interface ReleaseStamp {
  ids: string[];
  sentAt: string;
}

export interface ReleaseMessage extends ReleaseStamp {
  /** `listedIn` has every identifier under which a later message can replace or purge the recording. */
  recordings: { sku: string; listedIn: string[]; offers: Offer[] }[];
  purge?: boolean;
}

/** A recording that a message takes out of its release. */
export interface Dropped {
  sku?: string;
  toneId?: string;
}

/** How a message's recording stands among all the messages that have been imported. */
export interface Standing {
  /** A newer message is about the same release. */
  isSuperseded: boolean;
  /** A newer message has the recording, on whatever release. */
  isOutdated: boolean;
  /** What the newest messages of the recording's other listings allow. */
  otherOffers: Offer[];
}

const MESSAGES_AT_ONCE = 100;

type Dated = Pick<ReleaseListing, 'sentAt' | 'importSeq'>;

/** Of two messages of one moment, the one imported later counts. */
function isNewer(a: Dated, b: Dated): boolean {
  return (a.sentAt.getTime() - b.sentAt.getTime() || Number(a.importSeq - b.importSeq)) > 0;
}

function overlaps(a: string[], b: string[]): boolean {
  return a.some((id) => b.includes(id));
}

function isReplaced(listing: Dated & { listedIn: string[] }, others: ReleaseListing[]): boolean {
  return others.some((other) => isNewer(other, listing) && overlaps(other.ids, listing.listedIn));
}

/** What a provider's DDEX messages have said, so that they count in the order of sending and not of arrival. */
export class ReleaseLedger {
  private readonly provider: string;

  constructor(
    private readonly tx: Transaction,
    private readonly running: Import,
  ) {
    this.provider = (running.options as ImportOptions).provider ?? '';
  }

  /** In place of what the import entered before. A message without recordings is entered too, for its date. */
  async enter(messages: ReleaseMessage[]): Promise<void> {
    const { id: importId, seq: importSeq, tenantId, dryRun } = this.running;
    await this.forget();
    const common = { importId, importSeq, tenantId, dryRun, provider: this.provider };
    const data = messages.flatMap((message) => {
      const { ids, sentAt, recordings } = storable(message) as unknown as ReleaseMessage;
      const listed = recordings.length > 0 ? recordings : [{ sku: null, listedIn: ids, offers: [] }];
      return listed.map((recording) => ({ ...common, ids, sentAt, ...recording }));
    });
    if (data.length > 0) await this.tx.releaseListing.createMany({ data });
  }

  async forget(): Promise<void> {
    await this.tx.releaseListing.deleteMany({ where: { importId: this.running.id } });
  }

  /** For each message, the recordings that its release had until then, and that it leaves out. */
  async droppedBy(messages: ReleaseMessage[]): Promise<Dropped[][]> {
    const dropped: Dropped[][] = [];
    for (let start = 0; start < messages.length; start += MESSAGES_AT_ONCE) {
      const some = messages.slice(start, start + MESSAGES_AT_ONCE);
      const listings = await this.find({ listedIn: { hasSome: some.flatMap(({ ids }) => ids) } });
      for (const message of some) dropped.push(await this.droppedAmong(listings, message));
    }
    return dropped;
  }

  private async droppedAmong(listings: ReleaseListing[], message: ReleaseMessage): Promise<Dropped[]> {
    const own = this.dated(message);
    const older = listings.filter((each) => overlaps(each.listedIn, message.ids) && isNewer(own, each));
    const kept = new Set<string | null>([null, ...message.recordings.map(({ sku }) => sku)]);
    const skus = new Set(older.flatMap((each) => (kept.has(each.sku) || isReplaced(each, older) ? [] : each.sku!)));
    const others = message.purge ? await this.tonesOf(message.ids) : [];
    return [...[...skus].sort().map((sku) => ({ sku })), ...others.filter(({ sku = '' }) => !skus.has(sku))];
  }

  async standings<Item extends { sku?: string; message?: ReleaseStamp }>(
    items: Item[],
  ): Promise<(item: Item) => Standing | undefined> {
    const stamped = items.filter(({ message }) => message);
    if (stamped.length === 0) return () => undefined;
    const listings = await this.find({ sku: { in: stamped.flatMap(({ sku }) => sku ?? []) } });
    const releases = [
      ...listings.flatMap(({ listedIn }) => listedIn),
      ...stamped.flatMap(({ message }) => message!.ids),
    ];
    const messages = await this.find({ ids: { hasSome: [...new Set(releases)] } });
    return ({ sku, message }) => {
      if (!message) return undefined;
      const dated = this.dated(message);
      const ofSku = listings.filter((listing) => listing.sku === sku);
      const own = ofSku.find(
        (each) => !isNewer(each, dated) && !isNewer(dated, each) && overlaps(each.ids, message.ids),
      );
      const current = ofSku.filter((listing) => listing !== own && !isReplaced(listing, messages));
      return {
        isSuperseded: isReplaced(own ?? { ...dated, listedIn: message.ids }, messages),
        isOutdated: ofSku.some((listing) => isNewer(listing, dated)),
        otherOffers: current.flatMap(({ offers }) => offers as Offer[]),
      };
    };
  }

  /** A purge also reaches tones that came by other manifests, with the release's UPC or the recording's ISRC. */
  private async tonesOf(ids: string[]): Promise<Dropped[]> {
    const valuesOf = (kind: string): string[] =>
      ids.flatMap((id) => (id.startsWith(kind) ? id.slice(kind.length) : []));
    const upcs = valuesOf('ICPN:').flatMap((code) => [8, 12, 13, 14].map((digits) => code.padStart(digits, '0')));
    const tones = await this.tx.tone.findMany({
      where: {
        tenantId: this.running.tenantId,
        provider: this.provider,
        OR: [{ upc: { in: upcs } }, { isrc: { in: valuesOf('ISRC:') } }],
      },
      select: { id: true, sku: true },
      orderBy: { seq: 'asc' },
    });
    return tones.map(({ id, sku }) => ({ sku: sku ?? undefined, toneId: id }));
  }

  private dated({ sentAt }: ReleaseStamp): Dated {
    return { sentAt: new Date(sentAt), importSeq: this.running.seq };
  }

  private find(where: Prisma.ReleaseListingWhereInput): Promise<ReleaseListing[]> {
    const { id: importId, tenantId } = this.running;
    return this.tx.releaseListing.findMany({
      where: { ...where, tenantId, provider: this.provider, OR: [{ dryRun: false }, { importId }] },
      orderBy: { seq: 'asc' },
    });
  }
}
