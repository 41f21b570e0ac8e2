import {
  isFormat,
  type ParsedFile,
  readsAsTempo,
  RTTTL_NAME_LENGTH,
  type RtttlDocument,
  rtttlFormat,
  type RtttlItem,
  TUNE_TEMPO_RANGE,
} from '#formats';
import type { Finding } from '../../target.js';
import { FindingLog, type Place, type Remedies, WHOLE_FILE } from '../finding-log.js';
import { RTTTL_RULES } from '../../reports/melody-codes.js';

const REMEDIES: Remedies<typeof RTTTL_RULES> = {
  'rtttl-required': ['error', 'Convert the file to rtttl.'],
  'rtttl-encoding': ['error', 'Save the file as plain ASCII.'],
  'rtttl-name': ['warning', 'Shorten the name.'],
  'rtttl-settings': ['warning', 'State d, o and b between the colons.'],
  'rtttl-extension': ['warning', 'Delete the setting.'],
  'rtttl-length': ['error', 'Use the nearest length, or double the tempo and halve the numbers.'],
  'rtttl-octave': ['error', 'Move the note, or the whole tune, by an octave.'],
  'rtttl-tempo': ['error', 'Halve or double the tempo, and the lengths with it.'],
  'rtttl-spelling': ['warning', 'Spell it like 8c#6. with a comma after it.'],
  'rtttl-bare-b': ['warning', 'Write its length before it.'],
  'rtttl-long-tune': ['info', 'Shorten the tune if it is meant for those handsets.'],
};

const LENGTHS = [1, 2, 4, 8, 16, 32];
const OCTAVES = [4, 5, 6, 7];
const SAFE_NOTE_COUNT = 58;
/** The grammar and its own example put the dot on different sides of the octave. */
const STANDARD_NOTE = /^\d*(?:[acdfg]#?|[bep])(?:\d?\.?|\.\d)$/i;

type Log = FindingLog<typeof RTTTL_RULES>;

function checkSetting(name: string, text: string, where: Place, log: Log): void {
  const value = Number(text);
  const isTempo = Number.isInteger(value) && value >= TUNE_TEMPO_RANGE.slowest && value <= TUNE_TEMPO_RANGE.fastest;
  if (name === 'd' && !LENGTHS.includes(value)) log.add('rtttl-length', where, `The default length is ${text}`);
  if (name === 'o' && !OCTAVES.includes(value)) log.add('rtttl-octave', where, `The default octave is ${text}`);
  if (name === 'b' && !isTempo) log.add('rtttl-tempo', where, `The tempo is ${text}`);
  if (!/^[dob]$/.test(name)) log.add('rtttl-extension', where, `Setting ${name} is used`);
}

function checkItem(item: RtttlItem, where: Place, log: Log): void {
  if (item.type === 'setting') return checkSetting(item.name, item.setting, where, log);
  if (item.type === 'unreadable') return;
  if (!LENGTHS.includes(item.value ?? 4) || item.modifier === 'doubleDotted') {
    log.add('rtttl-length', where, `${item.text} has a length that RTTTL lacks`);
  } else if (!STANDARD_NOTE.test(item.text) || !/[,:]/.test(item.before)) {
    log.add('rtttl-spelling', where, `${item.text} is not written as the grammar has it`);
  }
  if (readsAsTempo(item.text)) log.add('rtttl-bare-b', where, `Android skips ${item.text}`);
  if (item.type === 'note' && !OCTAVES.includes(item.octave ?? 6))
    log.add('rtttl-octave', where, `The octave is ${item.octave}`);
}

function checkDocument({ form, name, items }: RtttlDocument, log: Log): void {
  if (form.byteOrderMark || /^utf-(16|32)/.test(form.encoding)) {
    log.add(
      'rtttl-encoding',
      WHOLE_FILE,
      `The file is ${form.encoding}${form.byteOrderMark ? ', with a byte-order mark' : ''}`,
    );
  }
  const ofName = { offset: 0, place: 'the name' };
  if (/[^ -~]/.test(name.trim())) log.add('rtttl-encoding', ofName, 'The name is not ASCII', 'warning');
  if (name.length > RTTTL_NAME_LENGTH) log.add('rtttl-name', ofName, `The name has ${name.length} characters`);
  const stated = items.flatMap((item) => (item.type === 'setting' && item.section === 'settings' ? [item.name] : []));
  const missing = ['d', 'o', 'b'].filter((setting) => !stated.includes(setting));
  if (missing.length > 0)
    log.add('rtttl-settings', { offset: items[0].offset, place: 'the settings' }, `Not stated: ${missing.join(', ')}`);
  let notes = 0;
  for (const item of items) {
    notes += Number(item.type !== 'setting');
    const where = { offset: item.offset, place: item.section === 'settings' ? 'the settings' : `note ${notes}` };
    checkItem(item, where, log);
    if (notes === SAFE_NOTE_COUNT + 1 && item.type !== 'setting') log.add('rtttl-long-tune', where, 'The tune goes on');
  }
}

export function rtttlFindings(file: ParsedFile): Finding[] {
  const log = new FindingLog(RTTTL_RULES, REMEDIES);
  if (isFormat(file, rtttlFormat)) checkDocument(file.document, log);
  else log.add('rtttl-required', WHOLE_FILE, `The file is ${file.format.name}, not RTTTL`);
  return log.list();
}
