import { isFormat, type ParsedFile, type SmfDocument, smfFormat, smfTracks, type Song } from '#formats';
import type { Finding } from '../../target.js';
import { FindingLog, type Remedies, WHOLE_FILE } from '../finding-log.js';
import { SMF_RULES } from '../../reports/midi-codes.js';
import { headerOf } from './stored-events.js';

const REMEDIES: Remedies<typeof SMF_RULES> = {
  'smf-required': ['error', 'Convert the file to this target.'],
  'smf-format-0': ['error', 'Merge the tracks into one and save in format 0.'],
  'smf-format-1': ['error', 'Save the file in format 1.'],
  'smf-one-port': ['error', 'Merge parts until they fit 16 channels.'],
  'xf-version': ['error', 'Add FF 7F 09 43 7B 00 "XF02" and the status bytes at tick 0.'],
  'xf-contents': ['warning', 'Set the status bit for each kind of data that is present.'],
  'xf-opening': ['error', 'Add a time signature and a tempo at tick 0.'],
  'xf-ascii': ['warning', 'Spell it in ASCII, and put the original in an XFln header.'],
  'xf-placement': ['warning', 'Move the event to tick 0.'],
};

export type SmfFindings = FindingLog<typeof SMF_RULES>;
export type SmfCheck = (document: SmfDocument, song: Song, log: SmfFindings) => Finding[] | void;

/** A validator that asks for an SMF, and then runs `checks` on it. */
export function smfValidator(...checks: SmfCheck[]): (file: ParsedFile) => Finding[] {
  return (file) => {
    const log = new FindingLog(SMF_RULES, REMEDIES);
    if (!isFormat(file, smfFormat)) {
      log.add('smf-required', WHOLE_FILE, `The file is ${file.format.name}, not an SMF`);
      return log.list();
    }
    const others = checks.flatMap((check) => check(file.document, file.song, log) ?? []);
    return [...log.list(), ...others];
  };
}

export const checkFormat0: SmfCheck = (document, _song, log) => {
  const [{ format }, tracks] = [document.header, smfTracks(document).length];
  if (format !== 0 || tracks !== 1) {
    log.add('smf-format-0', headerOf(document), `The file is in format ${format}, with ${tracks} tracks`);
  }
};

export const checkFormat1: SmfCheck = (document, _song, log) => {
  const { format } = document.header;
  if (format !== 1) log.add('smf-format-1', headerOf(document), `The file is in format ${format}`);
};

export const checkOnePort: SmfCheck = (_document, song, log) => {
  const beyond = song.parts.filter(({ channel }) => channel >= 16).length;
  if (beyond > 0) log.add('smf-one-port', WHOLE_FILE, `${beyond} channels are on further ports`);
};
