import { type ChosenColumns, CUSTOM_PREFIX, headerScore, isToneFileName, meaningOf } from './columns.js';
import { type Fields, isFields, offersIn, offersUnder } from './nested-offers.js';
import { denies, looksLikeRight } from './rights-words.js';
import { type Cell, type Table, textCell, tidy } from './table.js';

const DEEPEST_NESTING = 8;
/** Where the XML parser puts the text of an element that also has attributes. */
export const TEXT_KEY = '#text';

function scalarCell(value: unknown): Cell {
  if (typeof value === 'number') return { text: String(value), number: value };
  if (typeof value === 'string' || typeof value === 'boolean') return textCell(String(value));
  if (isFields(value) && TEXT_KEY in value) return scalarCell(value[TEXT_KEY]);
  return textCell(value === null || value === undefined ? '' : JSON.stringify(value));
}

function listCell(values: unknown[]): Cell {
  const items = values.map((value) => scalarCell(value).text).filter(Boolean);
  return { text: items.join(', '), items };
}

/** The attributes that change what an item of a list grants, as in `<territory exclude="true">US</territory>`. */
function qualifiersIn(value: unknown): [string, Cell][] {
  const items = Array.isArray(value) ? value.filter(isFields).filter((item) => TEXT_KEY in item) : [];
  return items
    .flatMap((item) => Object.entries(item).map(([name, given]): [string, Cell] => [name, scalarCell(given)]))
    .filter(([name, { text }]) => name !== TEXT_KEY && (looksLikeRight(name) || (name === 'type' && denies(text))));
}

/** The name and value of `<field name="artist">…</field>` or `{"name": "artist", "value": …}`. */
function namedValue(value: unknown): [string, unknown] | undefined {
  if (!isFields(value) || typeof value.name !== 'string') return undefined;
  const content = value[TEXT_KEY] ?? value.value;
  return content === undefined ? undefined : [value.name, content];
}

class Flattener {
  private readonly known = new Map<string, boolean>();

  constructor(private readonly chosen: ChosenColumns) {}

  /** A record's values by header. Nested names are joined with dots, unless the inner name says it all. */
  flatten(record: Fields, cells = new Map<string, Cell>(), parent = '', depth = 0): Map<string, Cell> {
    for (const [key, value] of Object.entries(record)) {
      const header = this.headerOf(parent, tidy(key));
      const named = [value].flat().map(namedValue);
      if (!this.isKnown(header) && named.length > 0 && named.every((pair) => pair !== undefined)) {
        this.flatten(Object.fromEntries(named), cells, parent, depth + 1);
      } else if (isFields(value) && depth < DEEPEST_NESTING) this.flattenNested(header, value, cells, depth);
      else if (!cells.has(header)) {
        cells.set(header, Array.isArray(value) ? listCell(value) : scalarCell(value));
        for (const [name, cell] of qualifiersIn(value)) cells.set(`${header}.${name}`, cell);
      }
    }
    return cells;
  }

  private flattenNested(header: string, value: Fields, cells: Map<string, Cell>, depth: number): void {
    const inner = Object.values(value);
    // <tags><tag>a</tag><tag>b</tag></tags> and {"artist": {"name": "…"}} only wrap their value.
    if (
      inner.length === 1 &&
      this.isField(header) &&
      !denies(Object.keys(value)[0]) &&
      !/^[A-Z]{2}$/.test(Object.keys(value)[0])
    )
      this.flatten({ [header]: inner[0] }, cells, '', depth + 1);
    else this.flatten(value, cells, header, depth + 1);
  }

  private headerOf(parent: string, key: string): string {
    if (parent === '') return key;
    const joined = `${parent}.${key}`;
    if (key === TEXT_KEY || (key === 'name' && this.isKnown(parent))) return parent;
    // The territories of `restrictions` are not where the tone is sold, and the start of `GB` is not everyone's.
    if (/(^|\.)[A-Z]{2}$/.test(parent)) return joined;
    const isGroup =
      !this.isField(parent) && !denies(parent) && !CUSTOM_PREFIX.test(joined) && !/^(id|name|code)$/i.test(key);
    return isGroup && !this.isKnown(joined) && this.isKnown(key) ? key : joined;
  }

  /** A text called `rights` is a copyright line, but a record of that name groups the terms of sale. */
  private isField(header: string): boolean {
    return this.isKnown(header) && !/^rights$/i.test(header);
  }

  private isKnown(header: string): boolean {
    const known = this.known.get(header) ?? meaningOf(header, this.chosen) !== undefined;
    this.known.set(header, known);
    return known;
  }
}

/** A record, and the records around it, innermost first, each with the name of the member that leads here. */
interface Placed {
  record: Fields;
  around?: Around;
}

interface Around {
  parent: Placed;
  /** The parent's own name. */
  name: string;
  member: string;
  values?: ReadonlyMap<string, Cell>;
}

/** Every way in which a document could hold its records, outermost first, with lists in sibling groups joined. */
function candidateLists(document: unknown): Placed[][] {
  const lists = new Map<string, Placed[]>();
  const visit = (value: unknown, path: string, depth: number, around?: Around): void => {
    for (const record of [value].flat().filter(isFields)) {
      const entries = Object.entries(record);
      const isKeyedByFile = entries.length > 0 && entries.every(([key, item]) => isToneFileName(key) && isFields(item));
      const list = lists.get(path) ?? [];
      lists.set(path, list);
      if (isKeyedByFile)
        for (const [file, item] of entries) list.push({ record: { file, ...(item as Fields) }, around });
      else list.push({ record, around });
      if (isKeyedByFile || depth >= DEEPEST_NESTING) continue;
      for (const [member, inner] of entries) {
        if (typeof inner !== 'object' || offersUnder(member, inner)) continue;
        visit(inner, `${path}/${member}`, depth + 1, {
          parent: { record, around },
          name: around?.member ?? '',
          member,
        });
      }
    }
  };
  visit(document, '', 0);
  return [...lists.values()];
}

function without(record: Fields, isLeftOut: (key: string) => boolean): Fields {
  const listing = offersIn(record)?.member;
  return Object.fromEntries(Object.entries(record).filter(([key]) => !isLeftOut(key) && key !== listing));
}

/** What the records around one say, the nearer over the farther. */
function inheritedFrom(around: Around | undefined, flattener: Flattener): ReadonlyMap<string, Cell> | undefined {
  if (!around || around.values) return around?.values;
  const isRelease = /^(album|release|product)s?$/i.test(around.name);
  const own = flattener.flatten(without(around.parent.record, (key) => key === around.member));
  const named = [...own].map(
    ([header, cell]) => [isRelease && /^(title|name)$/i.test(header) ? 'album' : header, cell] as const,
  );
  around.values = new Map([...(inheritedFrom(around.parent.around, flattener) ?? []), ...named]);
  return around.values;
}

function nearestOffers({ record, around }: Placed): Fields[] | undefined {
  return offersIn(record)?.offers ?? (around && nearestOffers(around.parent));
}

/** The records of a JSON or XML document as a table: the longest list whose own members name a file or a sku. */
export function recordsToTable(document: unknown, format: 'json' | 'xml', chosen: ChosenColumns): Table {
  const flattener = new Flattener(chosen);
  const ranked = candidateLists(document).map((list) => {
    const sample = list.slice(0, 20).map(({ record }) => flattener.flatten(record));
    const headers = sample.flatMap((cells) => [...cells.keys()]);
    const hasFile = sample.some((cells) =>
      [...cells.values()].some((cell) => !cell.items && isToneFileName(cell.text)),
    );
    const hasKey = headers.some((header) => /^(file|sku|isrc)$/.test(meaningOf(header, chosen)?.field ?? ''));
    return { list, key: hasFile ? 2 : Number(hasKey), score: headerScore(headers, chosen) };
  });
  // On a full tie the innermost wins: the lists around it are only its wrappers.
  ranked.reverse().sort((a, b) => b.key - a.key || b.list.length - a.list.length || b.score - a.score);
  const records = (ranked[0]?.list ?? []).flatMap((placed, index) => {
    const offers = nearestOffers(placed) ?? [{}];
    const own = without(placed.record, () => false);
    return (offers.length > 0 ? offers : [{ territories: 'None' }]).map((offer) => ({
      number: index + 1,
      cells: flattener.flatten(own, flattener.flatten(without(offer, (key) => /^(id|name|code|ref)$/i.test(key)))),
      inherited: inheritedFrom(placed.around, flattener),
    }));
  });
  const headers = [...new Set(records.flatMap(({ cells }) => [...cells.keys()]))];
  const rows = records.map((record) => ({ ...record, cells: headers.map((name) => record.cells.get(name)) }));
  return { source: { format }, headers, rows: rows.filter((row) => row.cells.some((cell) => cell?.text)) };
}

/** An array of arrays is a grid, like a sheet. */
export function gridOfArrays(rows: unknown[][]): Table['rows'] {
  return rows.map((row, index) => ({ number: index + 1, cells: row.map(scalarCell) }));
}
