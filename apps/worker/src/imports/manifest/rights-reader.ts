import type { ManifestField, ReadingOptions, ToneFields } from '#catalog';
import { ImportError, quoted } from '../import-error.js';
import { type ChosenColumns, type Column, CUSTOM_PREFIX, fold, meaningOf } from './columns.js';
import type { Doubt, ManifestRow } from './manifest-row.js';
import { earliest, latest } from './offers.js';
import { looksLikeRight, permits } from './rights-words.js';
import { itemsOf, NO, NOTHING, type RowCells, YES } from './row-cells.js';
import type { Cell, Table, TableRow } from './table.js';
import { type DateOrder, DateReader } from './values/dates.js';
import { readTerritories } from './values/places.js';

const DATE_FIELDS = ['availableFrom', 'availableUntil', 'embargo', 'takedown'] as const;
const RIGHTS_FIELDS = new Set<string | undefined>([...DATE_FIELDS, 'territories', 'excludedTerritories', 'action']);
/** A start that is undecided (未定, TBC) is not among these: it must not be read as now. */
const OPEN_START = /^([-–—ー]+|n\/a|none|null|なし|no|false|now|asap|immediate(ly)?|on delivery|sofort|即時?)?$/i;
const OPEN_END =
  /^([-–—ー]+|n\/a|none|null|なし|無期限|未定|(in )?perpetu(ity|al)|open([ -]end(ed)?)?|indefinite(ly)?|unlimited|forever|never|ongoing|no (end( date)?|expiry)|unbefristet|illimitée?|∞|9999-12-31|31[./]12[./]9999|12\/31\/9999)?$/i;
const NO_RESTRICTION = /^([-–—ー]+|n\/a|null)?$/i;
/** The day that a record came out is a fact, which a date for the sale outranks. */
const RELEASE_DATE = /^(releasedate|発売日)$/;

const ACTIONS: [RegExp, ManifestRow['action']][] = [
  [/^(insert|new|add|create|(re)?deliver(y)?|reinstate|newrelease|neu|新規|追加)$/, 'deliver'],
  [
    /^(takedown|takendown|deleted?|removed?|withdrawn?|purge|pull(ed)?|inactive|loschen|削除|配信停止|停止)$/,
    'takedown',
  ],
  [
    /^((metadata|full)?update|upsert|change|modify|edit|replace|live|active|available|published|更新|変更)?$/,
    undefined,
  ],
];

/** "Start (dd/mm/yyyy)" says how its dates are written. */
function orderInHeader(header: string): DateOrder | undefined {
  if (/\b(dd?|tt|jj)\W(mm?)\W/i.test(header)) return 'dmy';
  if (/\(mm?\Wdd?\W/i.test(header)) return 'mdy';
  return /\byy(yy)?\Wmm?\W/i.test(header) ? 'ymd' : undefined;
}

function doubtAbout(header: string, cause: string): Doubt {
  const option = `columns=${header.replace(/[=,]/g, ' ').slice(0, 200)}=`;
  return {
    term: header,
    message: `${cause}; set ${option}FIELD to say what it means, or ${option}custom if it is no right`,
  };
}

/** The columns that look like rights and have no meaning, or one that another column has. */
export function doubtfulColumns(columns: Column[], chosen: ChosenColumns): Column[] {
  return columns.filter(({ field, header, isRight }) => {
    if (field !== 'custom' || chosen.has(fold(header)) || CUSTOM_PREFIX.test(header)) return false;
    if (RELEASE_DATE.test(fold(header))) return false;
    return isRight === true || looksLikeRight(header) || RIGHTS_FIELDS.has(meaningOf(header, chosen)?.field);
  });
}

export function statesRights(columns: Column[], chosen: ChosenColumns): boolean {
  return columns.some(({ field }) => RIGHTS_FIELDS.has(field)) || doubtfulColumns(columns, chosen).length > 0;
}

/** Reads where and when a row's tone may be sold, and notices what it cannot read. */
export class RightsReader {
  readonly dates: DateReader;
  private readonly doubtful: Column[];

  constructor(
    table: Table,
    columns: Column[],
    private readonly cells: RowCells,
    options: ReadingOptions,
    private readonly chosen: ChosenColumns,
  ) {
    this.doubtful = doubtfulColumns(columns, chosen);
    this.dates = new DateReader(
      DATE_FIELDS.flatMap((field) => table.rows.flatMap((row) => cells.cell(row, field) ?? [])).filter(
        ({ text }) => text,
      ),
      options.dateOrder ?? DATE_FIELDS.map((field) => orderInHeader(cells.header(field))).find(Boolean),
      table.source.encoding === 'shift_jis' || table.headers.some((header) => /[\u3040-\u9fff]/.test(header)),
    );
  }

  /** Never throws, so that a fault in another cell cannot hide a takedown. */
  actionOf(row: TableRow): Pick<ManifestRow, 'action' | 'doubts'> {
    const written = this.cells.cell(row, 'action')?.text ?? '';
    const known = ACTIONS.find(([pattern]) => pattern.test(fold(written)));
    const doubts = this.doubtful
      .filter((column) => this.isInDoubt(row, column))
      .map(({ header }) => doubtAbout(header, `${quoted(header)} looks like a right, and is not understood`));
    const header = this.cells.header('action');
    if (!known) doubts.push(doubtAbout(header, `In ${quoted(header)}, ${quoted(written)} is not an action`));
    const flag = this.cells.cell(row, 'takedown')?.text ?? '';
    const isTakedown = YES.test(flag) || ACTIONS[1][0].test(fold(flag));
    return { action: isTakedown ? 'takedown' : known?.[1], doubts: doubts.length > 0 ? doubts : undefined };
  }

  availabilityOf(row: TableRow): ToneFields {
    const date = (field: ManifestField, edge: 'start' | 'end'): string | null | undefined =>
      this.cells.value(row, field, (cell) => this.dates.read(cell, edge), edge === 'start' ? OPEN_START : OPEN_END);
    const [start, embargo, end] = [
      date('availableFrom', 'start'),
      date('embargo', 'start'),
      date('availableUntil', 'end'),
    ];
    const flag = this.cells.cell(row, 'takedown')?.text ?? '';
    const isFlag = YES.test(flag) || NO.test(flag) || ACTIONS[1][0].test(fold(flag));
    const takedown = isFlag ? undefined : date('takedown', 'end');
    const availableFrom = embargo ? latest(start, embargo) : start;
    const availableUntil = takedown ? earliest(end, takedown) : end;
    if (availableFrom && availableUntil && availableUntil < availableFrom) {
      const [from, until] = [availableFrom, availableUntil].map((instant) => instant.slice(0, 10));
      throw new ImportError('import-invalid-value', `availability ends on ${until}, before it starts on ${from}`);
    }
    return { availableFrom, availableUntil, ...this.territoriesOf(row) };
  }

  private territoriesOf(row: TableRow): ToneFields {
    const read = (cell: Cell): ReturnType<typeof readTerritories> => readTerritories(itemsOf(cell));
    const given = this.cells.value(row, 'territories', read, NO_RESTRICTION);
    const barred = this.cells.value(row, 'excludedTerritories', read);
    if (given?.nowhere || (barred && !barred.nowhere && barred.countries.length === 0)) return { offers: [] };
    const excluded = [...new Set([...(given?.except ?? []), ...(barred?.countries ?? [])])];
    return {
      territories: given === undefined ? undefined : (given?.countries ?? []),
      excludedTerritories: excluded.length > 0 || barred !== undefined ? excluded : undefined,
    };
  }

  private isInDoubt(row: TableRow, { index, header }: Column): boolean {
    const text = row.cells[index]?.text ?? '';
    if (permits(header)) return true;
    const rival = meaningOf(header, this.chosen)?.field as ManifestField | undefined;
    return (text === '未定' || !NOTHING.test(text)) && text !== (rival && this.cells.cell(row, rival)?.text);
  }
}
