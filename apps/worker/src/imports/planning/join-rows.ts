import { canonicalJson, MOST_OFFERS, type ToneFields } from '#catalog';
import { outside, splitOffer, type StatedOffer } from '../manifest/offers.js';
import { REST_OF_WHAT } from '../manifest/rights-reader.js';
import { addNote, type PlannedItem, placeOfRow } from './planned-item.js';

function offerOf({ fields = {} }: PlannedItem): StatedOffer | undefined {
  return splitOffer(fields)[0];
}

/** Whether a row says where or when, and not only for how much. */
function scopeOf(item: PlannedItem): string | undefined {
  if (item.fields?.offers) return 'nowhere';
  const { price, currency, ...scope } = offerOf(item) ?? {};
  return Object.keys(scope).length > 0 ? JSON.stringify([scope, item.action === 'takedown']) : undefined;
}

function refuseRepeat(item: PlannedItem, first: PlannedItem): void {
  const start = `Row ${item.row}: ${placeOfRow(first, item)} has the same`;
  item.problem ??=
    item.sku === undefined
      ? { code: 'import-duplicate-file', message: `${start} file; give each a sku` }
      : { code: 'import-duplicate-sku', message: `${start} sku` };
}

/** The rows about one tone. Rows of one table add offers, and rows of different tables add columns. */
class RowGroup {
  readonly rows: PlannedItem[] = [];
  private holder?: PlannedItem;
  private readonly byContent = new Map<string, PlannedItem>();
  private readonly byScope = new Map<string, PlannedItem>();

  constructor(private readonly first: PlannedItem) {}

  /** A repeat that adds nothing is skipped, and one that contradicts an earlier row is refused. */
  add(item: PlannedItem): void {
    // Most tones have one row, which is not looked into until a second comes.
    if (this.rows.length === 0) this.admit(this.first);
    if (!item.message !== !this.first.message) refuseRepeat(item, this.first);
    else if (item.message) this.rows.push(item);
    else this.admit(item);
  }

  private admit(item: PlannedItem): void {
    const content = canonicalJson([item.action, item.fields, item.doubts]);
    const scope = `${item.source} ${scopeOf(item)}`;
    const bringsFile = item.file !== undefined && item.file !== this.holder?.file;
    const twin = item.problem || bringsFile ? undefined : this.byContent.get(content);
    const rival = bringsFile && this.holder ? this.holder : item.problem ? undefined : this.byScope.get(scope);
    if (twin) item.skipped = `Repeats ${placeOfRow(twin, item)}`;
    else if (rival && item.action !== 'takedown') refuseRepeat(item, rival);
    else {
      if (this.rows.push(item) > MOST_OFFERS) refuseRepeat(item, this.first);
      if (item.file) this.holder ??= item;
      if (item.problem) return;
      this.byContent.set(content, item);
      this.byScope.set(scope, item);
    }
  }
}

/** A row for a country overrides a row for a region or the world, so that its later date or its takedown holds. */
function offersOf(rows: PlannedItem[], common: StatedOffer): StatedOffer[] {
  const stated = rows.flatMap((row) => (row.fields?.offers ? [] : [{ row, offer: { ...common, ...offerOf(row) } }]));
  const sizeOf = ({ territories }: StatedOffer): number => territories?.length || Infinity;
  return stated.flatMap(({ row, offer }) => {
    if (row.action === 'takedown') return [];
    const overriding = stated.filter((other) => other.row.action === 'takedown' || sizeOf(other.offer) < sizeOf(offer));
    return overriding.reduce<StatedOffer[]>(
      (left, other) => left.flatMap((each) => outside(each, other.offer.territories ?? [])),
      [offer],
    );
  });
}

function descriptionOf(group: PlannedItem[]): ToneFields {
  const fields: Record<string, unknown> = {};
  const custom: NonNullable<ToneFields['custom']> = {};
  for (const item of group) {
    const { custom: own = {}, ...others } = splitOffer(item.fields ?? {})[1];
    for (const [name, value] of Object.entries(others)) fields[name] ??= value;
    for (const [name, value] of Object.entries(own)) custom[name] ??= value;
  }
  return { ...fields, custom };
}

/** Where rows do nothing but take countries down, those countries. */
function struckBy(group: PlannedItem[]): StatedOffer | undefined {
  const lists = group.map((item) => (item.action === 'takedown' && offerOf(item)?.territories) || []);
  return lists.every((list) => list.length > 0) ? { territories: [...new Set(lists.flat())] } : undefined;
}

function joinInto(first: PlannedItem, group: PlannedItem[]): void {
  const scoped = group.filter((item) => scopeOf(item) !== undefined);
  const unscoped = group.filter((item) => scopeOf(item) === undefined);
  const common = Object.assign({}, ...unscoped.map(offerOf)) as StatedOffer;
  const isTakedown = ({ action }: PlannedItem): boolean => action === 'takedown';
  const offers = scoped.length > 0 ? offersOf(scoped, common) : undefined;
  const isWholeTakedown = unscoped.some(isTakedown) || (scoped.some(isTakedown) && offers?.length === 0);
  const namesCountries = scoped.some((item) => offerOf(item)?.territories?.length);
  const doubts = group
    .flatMap((item) => item.doubts ?? [])
    .filter(({ term }) => !namesCountries || term !== REST_OF_WHAT.term);
  if (new Set(scoped.map(({ source }) => source)).size > 1) {
    const message = 'Two tables give rights for this tone; set manifest=FILE or sheet=NAME to read only one';
    doubts.push({ term: 'manifest', message });
  }
  first.fields = { ...descriptionOf(group), ...(struckBy(group) ?? (offers ? { offers } : common)) };
  first.action = isWholeTakedown ? 'takedown' : group.find(({ action }) => action === 'deliver')?.action;
  first.doubts = doubts.length > 0 ? [...new Map(doubts.map((doubt) => [doubt.term, doubt])).values()] : undefined;
  first.artwork = group.find(({ artwork }) => artwork)?.artwork ?? first.artwork;
}

/** A tone gets all of its offers or none: with one missing, a wider one could sell where it must not. */
function joinRows(group: PlannedItem[]): void {
  const first = group.find(({ file }) => file) ?? group[0];
  const faulty = group.find(({ problem }) => problem);
  if (!faulty) joinInto(first, group);
  for (const item of group) {
    if (!faulty && item !== first) item.skipped = `Joined to ${placeOfRow(first, item)}`;
    if (!faulty || item.problem) continue;
    const message = `Row ${item.row}: ${placeOfRow(faulty, item)} is about the same tone, and was rejected`;
    item.problem = { code: 'import-related-row', message };
  }
}

/** The newest message describes a recording. If it comes without the file, an older one gives that. */
function joinMessages(group: PlannedItem[]): void {
  const newestFirst = group.toReversed().sort((a, b) => Date.parse(b.message!.sentAt) - Date.parse(a.message!.sentAt));
  const [newest, ...older] = newestFirst;
  const holder = newestFirst.find(({ file }) => file);
  if (holder) {
    const { file, path, hash, sideFiles } = holder;
    Object.assign(newest, { file, path, hash, sideFiles, cannotCreate: undefined });
  }
  newest.artwork = newestFirst.find(({ artwork }) => artwork)?.artwork;
  for (const item of older) item.skipped = `${newest.source} is newer, and has the same recording`;
}

/** A takedown must not fail for a date or a file that it has no need of. */
function spareTakedown(item: PlannedItem): void {
  const { problem, action, skipped, sku, file } = item;
  if (!problem || action !== 'takedown' || skipped || (sku ?? file) === undefined) return;
  if (problem.code === 'import-duplicate-sku') return;
  Object.assign(item, { problem: undefined, cannotCreate: problem, fields: { provider: item.fields?.provider } });
  addNote(item, `Only the takedown was read. ${problem.message}`);
}

/** Makes one item of the rows that are about one tone: those with one sku or, lacking any, with one file. */
export function joinRepeatedRows(items: PlannedItem[]): void {
  const groups = new Map<unknown, RowGroup>();
  for (const item of items) {
    const key = item.sku === undefined ? (item.file ?? item) : JSON.stringify([item.sku, item.fields?.provider]);
    const group = groups.get(key);
    if (group) group.add(item);
    else groups.set(key, new RowGroup(item));
  }
  for (const { rows } of groups.values()) if (rows.length > 1) (rows[0].message ? joinMessages : joinRows)(rows);
  items.forEach(spareTakedown);
}
