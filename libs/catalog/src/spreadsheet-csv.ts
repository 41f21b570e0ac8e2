import { stringify } from 'csv-stringify/sync';

export type CsvValue = string | number | null | undefined;

/** Without it, Excel reads UTF-8 in the local code page. */
export const BYTE_ORDER_MARK = '\ufeff';

/** A text that already begins with apostrophes gets one more, so that taking one off always gives the text back. */
const FORMULA_START = /^'*[-=+@＝＋－＠\t\r]/;

/**
 * Rows of CSV in which no text can run as a formula. Every text is quoted, because a spreadsheet set to another
 * separator would otherwise start a new cell in the middle of one.
 */
export function spreadsheetCsv(rows: CsvValue[][]): string {
  return stringify(rows, {
    record_delimiter: 'windows',
    quoted_string: true,
    cast: { string: (text) => (FORMULA_START.test(text) ? `'${text}` : text) },
  });
}
