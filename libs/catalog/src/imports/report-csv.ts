import { BYTE_ORDER_MARK, spreadsheetCsv } from '../spreadsheet-csv.js';
import type { ImportItems } from './import-items.js';
import { type ReportFilter, reportLineSchema } from './import-schemas.js';

const COLUMNS = reportLineSchema.keyof().options;
const LINES_AT_ONCE = 500;

/** A report as CSV, a few hundred lines at a time. */
export async function* reportCsv(items: ImportItems, filter: ReportFilter): AsyncIterable<string> {
  yield BYTE_ORDER_MARK + spreadsheetCsv([COLUMNS]);
  for (let cursor: string | null = '0'; cursor !== null;) {
    const page = await items.report(filter, LINES_AT_ONCE, cursor);
    yield spreadsheetCsv(
      page.items.map((line) =>
        COLUMNS.map((column) => (column === 'changes' ? line.changes && JSON.stringify(line.changes) : line[column])),
      ),
    );
    cursor = page.nextCursor;
  }
}
