import type { ManifestReading, Offer, ReadingOptions, ReleaseMessage } from '#catalog';
import { ImportError } from '../../import-error.js';
import { fold, parseChosenColumns } from '../columns.js';
import type { Doubt, ManifestRow, ManifestTable, NamedFile } from '../manifest-row.js';
import { hasEnded } from '../offers.js';
import { parseXml } from '../structured.js';
import { type DealContext, instantOf, type Rights, rightsOf } from './deals.js';
import { describe, type Parties } from './description.js';
import { all, descendants, type Element, isTrue, text, textOf, texts, withDetails } from './elements.js';
import { filesOf } from './files.js';

const ROOT = /<(?:[\w.-]+:)?([A-Za-z][\w.-]*)([^>]*)>/;
const RELEASE_MESSAGES = ['NewReleaseMessage', 'PurgeReleaseMessage'];
const [OLDEST, NEWEST] = [37, 43];
const UNDATED = new Date(0).toISOString();
const IDS = ['SoundRecordingId', 'MidiId', 'ResourceId'];

/** The name of a DDEX message and the digits of its ERN version, or undefined for any other text. */
export function ddexKindOf(xml: string): { name: string; version?: string } | undefined {
  const [, name = '', attributes = ''] = ROOT.exec(xml.slice(0, 65_536).replace(/<!--[^]*?-->/g, '')) ?? [];
  if (!RELEASE_MESSAGES.includes(name) && !/["']https?:\/\/(\w+\.)?ddex\.net\//.test(attributes)) return undefined;
  return { name, version: /\bern(?:-main)?\/(\d{2,3})/.exec(attributes)?.[1] };
}

/** Each identifier of a release, in a form that compares. An ISRC stands for a release only where nothing else does. */
function releaseIdsOf(release: Element, sender: string): string[] {
  const ofKind = (kind: string, plain: (value: string) => string): string[] =>
    texts(release, `ReleaseId/${kind}`).map((value) => `${kind}:${plain(value.replace(/[\s-]/g, '').toUpperCase())}`);
  const products = [...ofKind('GRid', String), ...ofKind('ICPN', (code) => code.replace(/^0+/, ''))];
  // Labels use one proprietary id, or one catalog number, for several releases.
  const own = texts(release, 'ReleaseId/ProprietaryId', 'ReleaseId/CatalogNumber').map((id) => `${sender}:${id}`);
  return [products, ofKind('ISRC', String), own].find((ids) => ids.length > 0) ?? [];
}

interface Release {
  element: Element;
  resources: Set<string>;
  deals: Element[];
}

class NewRelease {
  private readonly parties: Parties;
  private readonly releases: Release[];
  private readonly main: Release;
  private readonly recordings: Element[];
  private readonly rights = new Map<string, Rights>();

  constructor(
    private readonly root: Element,
    private readonly sender: string,
    private readonly context: DealContext,
    private readonly notes: string[],
  ) {
    this.parties = new Map(all(root, 'PartyList/Party').map((party) => [text(party, 'PartyReference'), party]));
    this.recordings = all(root, 'ResourceList/SoundRecording', 'ResourceList/MIDI');
    const deals = all(root, 'DealList/ReleaseDeal');
    this.releases = all(root, 'ReleaseList/Release', 'ReleaseList/TrackRelease').map((element) => ({
      element,
      resources: new Set(descendants(element, 'ReleaseResourceReference').map(textOf)),
      deals: deals.filter((deal) =>
        texts(deal, 'DealReleaseReference').some((to) => texts(element, 'ReleaseReference').includes(to)),
      ),
    }));
    const products = this.releases.filter(({ element }) => text(element, 'ReleaseType') !== 'TrackRelease');
    const main = this.releases.find(({ element }) => isTrue(element, 'IsMainRelease')) ?? products[0];
    this.main = main ?? this.releases[0] ?? { element: '', resources: new Set(), deals: [] };
  }

  read(): Pick<ManifestTable, 'rows'> & Pick<ReleaseMessage, 'ids' | 'recordings'> {
    const ids = releaseIdsOf(this.main.element, this.sender);
    const cover = this.cover();
    const rows: ManifestRow[] = [];
    const recordings: ReleaseMessage['recordings'] = [];
    for (const [sku, resources] of this.recordingsBySku(ids.at(0) ?? this.sender)) {
      const references = texts(resources, 'ResourceReference');
      const own = this.releases.filter(
        (release) => release !== this.main && references.some((reference) => release.resources.has(reference)),
      );
      const row: ManifestRow = { number: rows.length + 1, sku, artwork: cover, fields: {}, notes: [] };
      rows.push(row);
      row.alternatives = filesOf(resources, row.notes ?? []);
      try {
        const { offers, doubts, notes } = this.rightsOn(own, references);
        const elements = own.map(({ element }) => element);
        const description = describe(resources[0], elements, this.main.element, this.parties);
        row.fields = { ...description, isrc: isrcOf(resources[0]) ?? null, offers };
        row.action = hasEnded(offers) && doubts.length === 0 ? 'takedown' : 'deliver';
        row.doubts = doubts;
        this.notes.push(...notes);
      } catch (error) {
        if (!(error instanceof ImportError)) throw error;
        row.problem = { code: error.code, message: `Recording ${row.number}: in a deal, ${error.message}` };
      }
      const listedIn = [...ids, ...own.flatMap(({ element }) => releaseIdsOf(element, this.sender)), `ISRC:${sku}`];
      recordings.push({ sku, listedIn, offers: (row.fields.offers ?? []) as Offer[] });
    }
    return { ids: ids.length > 0 ? ids : recordings.map(({ sku }) => `ISRC:${sku}`), rows, recordings };
  }

  /** Resources with one ISRC and one title are one recording. Other cuts of it are numbered. */
  private recordingsBySku(releaseId: string): Map<string, Element[]> {
    const titleOf = (resource: Element): string => {
      const { title, versionTitle } = describe(resource, [], '', this.parties);
      return `${title} ${versionTitle}`;
    };
    const found = new Map<string, Element[]>();
    for (const resource of this.recordings) {
      const id =
        isrcOf(resource) ??
        text(withDetails(resource), ...IDS.map((name) => `${name}/ProprietaryId`)) ??
        `${releaseId.replace(/^.*:/, '')}-${text(resource, 'ResourceReference') ?? found.size + 1}`;
      let sku = id;
      for (let cut = 2; found.get(sku)?.some((other) => titleOf(other) !== titleOf(resource)); cut++) {
        sku = `${id}-${cut}`;
      }
      found.set(sku, [...(found.get(sku) ?? []), resource]);
    }
    return found;
  }

  /**
   * Where tracks have deals of their own, the album's deal is for the album whole, and sells no track by itself.
   * A release of one recording is that recording, so its deal holds where the track's own sell nothing.
   */
  private rightsOn(own: Release[], references: string[]): Rights {
    const tracksHaveDeals = this.releases.some((release) => release !== this.main && release.deals.length > 0);
    const { resources } = this.main;
    const isOnMain = resources.size === 0 || references.some((reference) => resources.has(reference));
    const rights = this.rightsUnder(tracksHaveDeals ? own : isOnMain ? [this.main] : []);
    const isSingle = tracksHaveDeals && isOnMain && this.recordings.length === 1;
    return isSingle && rights.offers.length === 0 ? this.rightsUnder([this.main, ...own]) : rights;
  }

  private rightsUnder(governing: Release[]): Rights {
    const key = governing.map((release) => this.releases.indexOf(release)).join();
    const deals = governing.flatMap((release) => release.deals);
    const rights = this.rights.get(key) ?? rightsOf(deals, this.context);
    this.rights.set(key, rights);
    return rights;
  }

  private cover(): NamedFile | undefined {
    const images = all(this.root, 'ResourceList/Image');
    const kindOf = (image: Element): string => text(image, 'Type', 'ImageType') ?? 'FrontCoverImage';
    const covers = images.filter((image) => kindOf(image) === 'FrontCoverImage');
    return filesOf(covers, this.notes).at(0);
  }
}

function isrcOf(resource: Element): string | undefined {
  const written = text(withDetails(resource), ...IDS.map((name) => `${name}/ISRC`));
  return written?.replace(/[\s-]/g, '').toUpperCase();
}

function rootOf(xml: string, { name, version }: { name: string; version?: string }): Element {
  if (!RELEASE_MESSAGES.includes(name)) {
    const message = `A DDEX ${name} is not a delivery; only ${RELEASE_MESSAGES.join(' and ')} are read`;
    throw new ImportError('import-ddex-unsupported', message);
  }
  const number = Number(version?.slice(0, 2) ?? OLDEST);
  if (number < OLDEST || number > NEWEST) {
    const message = `This ${name} is of ERN ${[...(version ?? '')].join('.')}; versions 3.7 to 4.3 are read`;
    throw new ImportError('import-ddex-unsupported', message);
  }
  return all(parseXml(xml) as Element, name).at(0) ?? '';
}

/** Reads a DDEX ERN message as a table with a row for each recording. */
export function readDdexMessage(file: string, xml: string, encoding: string, options: ReadingOptions): ManifestTable {
  const kind = ddexKindOf(xml) ?? { name: '' };
  const root = rootOf(xml, kind);
  const header = all(root, 'MessageHeader');
  const sender = text(header, 'SentOnBehalfOf/PartyId', 'MessageSender/PartyId') ?? '';
  const sentAt = instantOf(text(header, 'MessageCreatedDateTime'), 'start') ?? UNDATED;
  const notes = [`A DDEX ${kind.name}, ${sentAt === UNDATED ? 'taken as older than any with a date' : `of ${sentAt}`}`];
  const reading = (rows: number): ManifestReading => {
    return { file, format: 'ddex', encoding, rows, columns: [], notes: [...new Set(notes)] };
  };
  if (kind.name === 'PurgeReleaseMessage') {
    const ids = all(root, 'PurgedRelease').flatMap((release) => releaseIdsOf(release, sender));
    if (ids.length === 0) throw new ImportError('import-manifest-no-key', 'The PurgeReleaseMessage names no release');
    return { reading: reading(0), rows: [], message: { ids, sentAt, recordings: [], purge: true } };
  }
  const chosen = parseChosenColumns(options.columns);
  const { rows, ...release } = new NewRelease(root, sender, { chosen, uses: options.uses, sentAt }, notes).read();
  if (text(header, 'MessageControlType') === 'TestMessage' && !chosen.has(fold('TestMessage'))) {
    const message = 'The message is a TestMessage; set columns=TestMessage=ignore to sell all the same';
    const doubt: Doubt = { term: 'TestMessage', message };
    for (const row of rows) row.doubts = [...(row.doubts ?? []), doubt];
  }
  // Rights that are in doubt must not come to sell the tone through another release.
  for (const [at, { doubts = [] }] of rows.entries()) if (doubts.length > 0) release.recordings[at].offers = [];
  notes.push(...rows.flatMap(({ doubts = [] }) => doubts.map(({ message }) => message)));
  return { reading: reading(rows.length), rows, message: { ...release, sentAt } };
}
