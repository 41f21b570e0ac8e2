import {
  encodeText,
  IMELODY_FIELDS,
  IMELODY_LINE_BYTES,
  type ImelodyDocument,
  imelodyFormat,
  isFormat,
  type ParsedFile,
  TUNE_TEMPO_RANGE,
} from '#formats';
import type { Finding } from '../../target.js';
import { FindingLog, type Remedies, WHOLE_FILE } from '../finding-log.js';
import { IMELODY_RULES } from '../../reports/melody-codes.js';

const REMEDIES: Remedies<typeof IMELODY_RULES> = {
  'imelody-required': ['error', 'Convert the file to imelody.'],
  'imelody-encoding': ['error', 'Save the file as UTF-8 without a byte-order mark, with nothing before BEGIN.'],
  'imelody-field': ['error', 'Add the line.'],
  'imelody-order': ['warning', `Use the order ${IMELODY_FIELDS.join(', ')}.`],
  'imelody-line': ['warning', 'End lines with CR LF, and start each continuation with a space.'],
  'imelody-beat': ['error', 'Halve or double the tempo, and the lengths with it.'],
  'imelody-range': ['error', 'Use the nearest value in the range.'],
  'imelody-nesting': ['error', 'Write the inner repeat out in full.'],
};

const REQUIRED = ['VERSION', 'FORMAT', 'END'];
const [HIGHEST_OCTAVE, LOUDEST] = [8, 15];

type Log = FindingLog<typeof IMELODY_RULES>;

function checkFields({ form, fields }: ImelodyDocument, log: Log): void {
  if (form.byteOrderMark || /^utf-(16|32)/.test(form.encoding) || !fields[0].text.startsWith('BEGIN:IMELODY')) {
    log.add('imelody-encoding', WHOLE_FILE, 'The first bytes are not BEGIN:IMELODY');
  } else if (form.encoding !== 'utf-8')
    log.add('imelody-encoding', WHOLE_FILE, `The text is ${form.encoding}`, 'warning');
  for (const name of REQUIRED) {
    if (!fields.some((field) => field.name === name)) log.add('imelody-field', WHOLE_FILE, `There is no ${name} line`);
  }
  let furthest = 0;
  for (const { name, value, text, offset } of fields.filter((field) => IMELODY_FIELDS.includes(field.name))) {
    const [where, rank, tempo] = [{ offset, place: `the ${name} line` }, IMELODY_FIELDS.indexOf(name), Number(value)];
    if (rank < furthest || !text.startsWith(`${name}:`))
      log.add('imelody-order', where, `${name} is out of place or misspelt`);
    furthest = Math.max(furthest, rank);
    const isBadLine = (line: string): boolean =>
      /[\r\n]/.test(line) || encodeText(line, 'utf-8').length > IMELODY_LINE_BYTES;
    if (text.split('\r\n').some(isBadLine))
      log.add('imelody-line', where, 'A line is too long, or does not end with CR LF');
    const isTempo = Number.isInteger(tempo) && tempo >= TUNE_TEMPO_RANGE.slowest && tempo <= TUNE_TEMPO_RANGE.fastest;
    if (name === 'BEAT' && !isTempo) log.add('imelody-beat', where, `BEAT is ${value.slice(0, 16)}`);
  }
}

function checkMelody({ items }: ImelodyDocument, log: Log): void {
  let depth = 0;
  items.forEach((item, index) => {
    const where = { offset: item.offset, place: `item ${index + 1} of the melody` };
    if (item.type === 'repeatStart' && ++depth > 1) log.add('imelody-nesting', where, 'A repeat starts inside another');
    if (item.type === 'repeatEnd') depth = Math.max(0, depth - 1);
    if ('octave' in item && (item.octave ?? 0) > HIGHEST_OCTAVE)
      log.add('imelody-range', where, `The octave is ${item.octave}`);
    if (item.type === 'volume' && Number(item.volume) > LOUDEST)
      log.add('imelody-range', where, `The volume is ${item.volume}`);
  });
}

export function imelodyFindings(file: ParsedFile): Finding[] {
  const log = new FindingLog(IMELODY_RULES, REMEDIES);
  if (isFormat(file, imelodyFormat)) {
    checkFields(file.document, log);
    checkMelody(file.document, log);
  } else log.add('imelody-required', WHOLE_FILE, `The file is ${file.format.name}, not iMelody`);
  return log.list();
}
