import { isFormat, type OtaDocument, otaFormat, type ParsedFile } from '#formats';
import { OTA_RULES } from '../../reports/melody-codes.js';
import type { Finding } from '../../target.js';
import { FindingLog, type Remedies, WHOLE_FILE } from '../finding-log.js';

const REMEDIES: Remedies<typeof OTA_RULES> = {
  'ota-required': ['error', 'Convert the file to ota.'],
  'ota-end': ['error', 'End the tone with a zero byte.'],
  'ota-patterns': ['warning', 'Write the patterns out as one.'],
  'ota-scale': ['warning', 'State the scale before the first note.'],
  'ota-long-tone': ['info', 'Convert the file with a size limit of 133 bytes for one message, or 384 for three.'],
};

/** What three concatenated messages hold. */
const MOST_BYTES = 384;
const SAFE_NOTE_COUNT = 130;

function check({ patterns, trailing, size }: OtaDocument, log: FindingLog<typeof OTA_RULES>): void {
  const instructions = patterns.flatMap((pattern) => pattern.instructions);
  const notes = instructions.filter(({ type }) => type === 'note').length;
  const first = instructions.find((one) => one.type === 'scale' || (one.type === 'note' && one.note > 0));
  if (trailing[0] !== 0)
    log.add('ota-end', { offset: size - trailing.length, place: 'the end' }, 'The end command is missing');
  if (patterns.length > 1) log.add('ota-patterns', WHOLE_FILE, `There are ${patterns.length} patterns`);
  if (first?.type === 'note') log.add('ota-scale', WHOLE_FILE, 'A note comes before any scale');
  if (size > MOST_BYTES || notes > SAFE_NOTE_COUNT)
    log.add('ota-long-tone', WHOLE_FILE, `There are ${notes} notes and rests in ${size} bytes`);
}

export function otaFindings(file: ParsedFile): Finding[] {
  const log = new FindingLog(OTA_RULES, REMEDIES);
  if (isFormat(file, otaFormat)) check(file.document, log);
  else log.add('ota-required', WHOLE_FILE, `The file is ${file.format.name}`);
  return log.list();
}
