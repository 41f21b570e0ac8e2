import type { ManifestField, ReadingOptions, ToneFields } from '#catalog';
import { ImportError, quoted } from '../import-error.js';
import { type ChosenColumns, type Column, CUSTOM_PREFIX, fold, meaningOf } from './columns.js';
import type { Doubt, ManifestRow } from './manifest-row.js';
import { earliest, latest } from './offers.js';
import { isCountryColumn, isYetToCome, rightsAmong } from './rights-values.js';
import { isHarmless, looksLikeRight, permits } from './rights-words.js';
import { itemsOf, NO, NOTHING, type RowCells, YES } from './row-cells.js';
import type { Cell, Table, TableRow } from './table.js';
import { type DateOrder, DateReader } from './values/dates.js';
import { readTerritories, REST_OF_WORLD } from './values/places.js';

const DATE_FIELDS = ['availableFrom', 'availableUntil', 'embargo', 'takedown'] as const;
const RIGHTS_FIELDS = new Set<string | undefined>([...DATE_FIELDS, 'territories', 'excludedTerritories', 'action']);
/** A start that is undecided (未定, TBC) is not among these: it must not be read as now. */
const OPEN_START = /^([-–—ー]+|n\/a|none|null|なし|no|false|now|asap|immediate(ly)?|on delivery|sofort|即時?)?$/i;
const OPEN_END =
  /^([-–—ー]+|n\/a|none|null|なし|無期限|未定|(in )?perpetu(ity|al)|open([ -]end(ed)?)?|indefinite(ly)?|unlimited|forever|never|ongoing|until further notice|permanent|ilimitad[oa]|indefinid[oa]|무기한|永久|бессрочно|no (end( date)?|expiry)|unbefristet|illimitée?|∞|9999-12-31|31[./]12[./]9999|12\/31\/9999)?$/i;
const NO_RESTRICTION = /^([-–—ー]+|n\/a|null)?$/i;
/** The day that a record came out is a fact, which a date for the sale outranks. */
const RELEASE_DATE =
  /^((digital)?releasedate|streetdate|veroffentlichungsdatum|datedesortie|fechadelanzamiento|発売日)$/;

const ACTIONS: [RegExp, ManifestRow['action']][] = [
  [
    /^(insert|new|add|create|(re)?deliver(y)?|reinstate|newrelease|neu|nouveau|ajout(er)?|alta|nuevo|nuovo|新規|追加|新增|신규)$/,
    'deliver',
  ],
  [
    /^(takedown|takendown|deleted?|removed?|withdrawn?|purge|pull(ed)?|del|inactive|loschen|entfernen|supprimer|retrait|retirer|baja|eliminar|retirar|削除|配信停止|停止|下架|删除|삭제)$/,
    'takedown',
  ],
  [
    /^((metadata|full)?update|upsert|change|modify|edit|replace|live|active|available|published|andern|aktualisieren|miseajour|modifier|actualizar|modificar|更新|変更)?$/,
    undefined,
  ],
];

/** Until it is joined to the tone's other rows, the rest of the world is the rest of nothing. */
export const REST_OF_WHAT: Doubt = {
  term: 'Rest of World',
  message: 'No other row says which countries "Rest of World" leaves out; write "Worldwide excluding" and name them',
};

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

/** The columns that have no meaning, or one that another column has, and that nobody has called harmless. */
function unexplained(columns: Column[], chosen: ChosenColumns): Column[] {
  return columns.filter(
    ({ field, header }) => field === 'custom' && !chosen.has(fold(header)) && !CUSTOM_PREFIX.test(header),
  );
}

function isHeadedAsRight({ header, isRight }: Column, chosen: ChosenColumns): boolean {
  if (RELEASE_DATE.test(fold(header))) return false;
  return isRight === true || looksLikeRight(header) || RIGHTS_FIELDS.has(meaningOf(header, chosen)?.field);
}

export function statesRights(columns: Column[], chosen: ChosenColumns): boolean {
  return (
    columns.some(({ field }) => RIGHTS_FIELDS.has(field)) ||
    unexplained(columns, chosen).some((column) => isHeadedAsRight(column, chosen))
  );
}

/** Reads where and when a row's tone may be sold, and notices what it cannot read. */
export class RightsReader {
  readonly dates: DateReader;
  private readonly doubtful: { header: string; isInDoubt: (row: TableRow) => boolean }[];

  constructor(
    table: Table,
    columns: Column[],
    private readonly cells: RowCells,
    options: ReadingOptions,
    private readonly chosen: ChosenColumns,
  ) {
    this.doubtful = unexplained(columns, chosen).map((column) => ({ ...column, isInDoubt: this.judge(table, column) }));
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
    const known = ACTIONS.find(([pattern]) => pattern.test(fold(written).normalize()));
    const doubts = this.doubtful
      .filter(({ isInDoubt }) => isInDoubt(row))
      .map(({ header }) => doubtAbout(header, `${quoted(header)} looks like a right, and is not understood`));
    const header = this.cells.header('action');
    if (!known) doubts.push(doubtAbout(header, `In ${quoted(header)}, ${quoted(written)} is not an action`));
    if (REST_OF_WORLD.test(this.cells.cell(row, 'territories')?.text ?? '')) doubts.push(REST_OF_WHAT);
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
    const readGiven = (cell: Cell): ReturnType<typeof read> =>
      read(REST_OF_WORLD.test(cell.text) ? { text: 'WW' } : cell);
    const given = this.cells.value(row, 'territories', readGiven, NO_RESTRICTION);
    const barred = this.cells.value(row, 'excludedTerritories', read);
    if (given?.nowhere || (barred && !barred.nowhere && barred.countries.length === 0)) return { offers: [] };
    const excluded = [...new Set([...(given?.except ?? []), ...(barred?.countries ?? [])])];
    return {
      territories: given === undefined ? undefined : (given?.countries ?? []),
      excludedTerritories: excluded.length > 0 || barred !== undefined ? excluded : undefined,
    };
  }

  /** Tells the rows that a column without a meaning leaves in doubt, by its header or else by its values. */
  private judge(table: Table, column: Column): (row: TableRow) => boolean {
    const { index, header } = column;
    const rival = meaningOf(header, this.chosen)?.field as ManifestField | undefined;
    if (isHeadedAsRight(column, this.chosen)) {
      if (permits(header)) return () => true;
      return (row) => {
        const text = row.cells[index]?.text ?? '';
        return (text === '未定' || !NOTHING.test(text)) && text !== (rival && this.cells.cell(row, rival)?.text);
      };
    }
    const filled = table.rows.flatMap(({ cells }) => (cells[index]?.text ? cells[index] : []));
    if (isCountryColumn(header, filled)) return () => true;
    const isFact = RELEASE_DATE.test(fold(header)) || isHarmless(header);
    if (rival && !isFact) return () => false;
    const isRight = rival ? () => false : rightsAmong(header, filled);
    return (row) => {
      const cell = row.cells[index];
      if (!cell?.text) return false;
      const start = this.cells.cell(row, 'availableFrom')?.text || this.cells.cell(row, 'embargo')?.text;
      const isAccountedFor = start === cell.text || (isFact && Boolean(start));
      return isRight(cell) || (!isAccountedFor && isYetToCome(cell));
    };
  }
}
