import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { ImportError } from '../import-error.js';
import type { ChosenColumns } from './columns.js';
import { gridToTable } from './grid.js';
import { gridOfArrays, recordsToTable, TEXT_KEY } from './records.js';
import type { Table } from './table.js';

const STRING = String.raw`("(?:[^"\\]|\\.)*")`;
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?\*/`, 'g');
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g');
/** Python writes an empty cell of a data frame as NaN. */
const NOT_A_NUMBER = new RegExp(String.raw`${STRING}|\bNaN\b`, 'g');

/** Hand-edited JSON has comments and trailing commas. Blanking them keeps every position, for the error message. */
function blankOut(text: string, pattern: RegExp): string {
  return text.replace(pattern, (match, string?: string) => string ?? match.replace(/./g, ' '));
}

function parseJsonLines(text: string): unknown[] | undefined {
  try {
    return text.split(/[\r\n]+/).flatMap((line) => (line.trim() === '' ? [] : [JSON.parse(line) as unknown]));
  } catch {
    return undefined;
  }
}

/** V8 gives either the position, or the text from ten characters before it. */
function positionOfFault(text: string, message: string): number {
  const excerpt = /, \.{3}"(.*)"(?:\.{3})? is not valid JSON$/s.exec(message)?.[1];
  return excerpt ? text.indexOf(excerpt) + 10 : Number(/position (\d+)/.exec(message)?.[1] ?? -1);
}

export function parseJson(text: string): unknown {
  const strict = blankOut(blankOut(text, COMMENT), TRAILING_COMMA).replace(
    NOT_A_NUMBER,
    (_, string?: string) => string ?? ' ""',
  );
  try {
    return JSON.parse(strict);
  } catch (error) {
    const lines = parseJsonLines(strict);
    if (lines) return lines;
    const { message } = error as SyntaxError;
    const position = positionOfFault(strict, message);
    const where = position < 0 ? '' : ` on line ${strict.slice(0, position).split(/\r\n?|\n/).length}`;
    throw new ImportError(
      'import-manifest-unreadable',
      `The JSON is malformed${where}: ${message.replace(/\s+/g, ' ')}`,
    );
  }
}

/** Reads JSON and JSON Lines. */
export function readJson(text: string, chosen: ChosenColumns): Table {
  const document = parseJson(text);
  const isGrid = Array.isArray(document) && document.length > 0 && document.every(Array.isArray);
  return isGrid
    ? gridToTable(gridOfArrays(document), { format: 'json' }, chosen)
    : recordsToTable(document, 'json', chosen);
}

/** Nothing external is loaded. */
export function parseXml(text: string): unknown {
  // "Simon & Garfunkel", as people type it.
  const escaped = text.trimStart().replace(/(<!\[CDATA\[[^]*?]]>)|&(?!#?\w+;)/g, (_, data?: string) => data ?? '&amp;');
  const verdict = XMLValidator.validate(escaped);
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    throw new ImportError('import-manifest-unreadable', `The XML is malformed on line ${line}: ${msg}`);
  }
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    textNodeName: TEXT_KEY,
    parseTagValue: false,
    removeNSPrefix: true,
    ignoreDeclaration: true,
    ignorePiTags: true,
    htmlEntities: true,
  });
  try {
    return parser.parse(escaped);
  } catch (error) {
    throw new ImportError('import-manifest-unreadable', `The XML cannot be read: ${(error as Error).message}`);
  }
}

/** Reads XML whose records are elements, with their values in attributes or children. */
export function readXml(text: string, chosen: ChosenColumns): Table {
  return recordsToTable(parseXml(text), 'xml', chosen);
}
