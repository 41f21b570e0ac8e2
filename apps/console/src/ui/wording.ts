import { formatBytes } from './format.js';

/** What the console calls the API's fields and options, where that is more than their name in words. */
const LABELS: Readonly<Record<string, string>> = {
  sku: 'SKU',
  isrc: 'ISRC',
  upc: 'UPC',
  url: 'URL',
  versionTitle: 'Version',
  userAgent: 'User-Agent',
  profileUrl: 'Profile URL',
  maxBytes: 'Largest file',
  dateOrder: 'Dates',
  decimal: 'Decimal mark',
  encoding: 'Encoding of the manifest',
  nameEncoding: 'Encoding of file names',
  unlisted: 'Files without a row',
  uses: 'Further DDEX uses that sell',
  rescue: 'Damaged files',
};

/** The values of an import's options. The empty one is the default. */
export const IMPORT_CHOICES: Readonly<Record<string, Record<string, string>>> = {
  dateOrder: { '': 'Detect', dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' },
  decimal: { '': 'Detect', point: 'Point', comma: 'Comma' },
  unlisted: { '': 'Enter as drafts', publish: 'Publish' },
  rescue: { '': 'Reject', true: 'Take what can be saved' },
};

const COLUMN_ROLES: Readonly<Record<string, string>> = {
  custom: 'A custom field',
  ignore: 'Ignore',
  FIELD: 'a field',
};

function entryOf<Value>(table: Readonly<Record<string, Value>>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** `availableFrom` is "Available from". */
export function labelOf(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return entryOf(LABELS, name) ?? words.charAt(0).toUpperCase() + words.slice(1);
}

export function labelOfColumnRole(role: string): string {
  return entryOf(COLUMN_ROLES, role) ?? labelOf(role);
}

function placeOf(path: string): string {
  return path
    .split('.')
    .filter((step) => step !== 'change')
    .map((step) => (/^\d+$/.test(step) ? `no. ${Number(step) + 1}` : labelOf(step)))
    .join(', ');
}

/** The words of the API's schema checks. */
const CHECKS: [RegExp, string][] = [
  [/Invalid option: expected one of [^;]*/g, 'that is not one of the choices'],
  [/Too small: expected array to have >=1 items?/g, 'choose at least one'],
  [/Too small: expected string to have >=1 characters?/g, 'it cannot be empty'],
  [/Too big: expected \w+ to have <=(\d+) (\w+)/g, 'at most $1 $2'],
  [/Too big: expected \w+ to be <=(\S+)/g, 'at most $1'],
  [/Too small: expected \w+ to be >=(\S+)/g, 'at least $1'],
];

const SCHEMA_REFUSAL = /^In (the JSON body|the query|`?metadata`?), /;
const IMPORT_OPTION =
  /\b(dateOrder|decimal|currency|encoding|nameEncoding|manifest|sheet|unlisted|uses|rescue)=([\w-]+)/g;
const FIELD_NAME = /\b(availableFrom|availableUntil|excludedTerritories|userAgent|profileUrl|maxBytes)\b/g;

/** A message of the API, which speaks to programmers, in the words and units that are on the screen. */
export function plainWords(message: string): string {
  const checked = SCHEMA_REFUSAL.test(message)
    ? CHECKS.reduce(
        (text, [check, words]) => text.replace(check, words),
        message.replace(SCHEMA_REFUSAL, '').replace(/(?<=^|; )([\w.]+): /g, (_, path: string) => `${placeOf(path)}: `),
      )
    : message;
  return checked
    .replace(/\. With rescue=true, .*/, '. What can be saved of it plays in the workbench, and an import can take it')
    .replace(/\bcolumns=HEADER=(\w+)/g, (_, role: string) => `choosing another column as ${labelOf(role)}`)
    .replace(/\bcolumns=([^=]+)=(\w+)/g, (_, header: string, role: string) => {
      return `the column “${header}” to “${labelOfColumnRole(role)}”`;
    })
    .replace(IMPORT_OPTION, (_, name: string, value: string) => {
      return `${labelOf(name)} to “${entryOf(IMPORT_CHOICES[name] ?? {}, value) ?? value}”`;
    })
    .replace(/unless (.+”) is set/, 'unless you set $1')
    .replace(/\bthe sku "/g, 'the SKU "')
    .replace(FIELD_NAME, (name) => `“${labelOf(name)}”`)
    .replace(/(?<=fit in |smallest possible is )(\d+)( bytes)?/g, (_, bytes: string) =>
      // Rounded up, so that the smallest size can be typed in as it is shown.
      Number(bytes) < 2 ** 20 ? `${Math.ceil(Number(bytes) / 10.24) / 100} KiB` : formatBytes(Number(bytes)),
    );
}
