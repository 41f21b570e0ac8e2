import {
  isFormat,
  MFI_TEMPO_RANGE,
  MFI_TRACKS,
  MfiCommand,
  mfiCommandOf,
  type MfiDocument,
  mfiFormat,
  mfiHeaderData,
  type MfiTrack,
  mfiTracks,
  mfiVersion,
  type ParsedFile,
} from '#formats';
import { MFI_RULES } from '../../reports/mfi-codes.js';
import type { Finding } from '../../target.js';
import { FindingLog, type Remedies, WHOLE_FILE } from '../finding-log.js';

const REMEDIES: Remedies<typeof MFI_RULES> = {
  'mfi-required': ['error', 'Convert the file to mfi.'],
  'mfi-type': ['error', 'Convert the file to mfi, which writes it as a ringtone.'],
  'mfi-header': ['warning', 'Add the chunk to the header.'],
  'mfi-tracks': ['error', 'Convert the file to mfi, which fits its parts to four tracks.'],
  'mfi-end-of-track': ['error', 'Leave one End of Track, as the last event.'],
  'mfi-tempo': ['warning', 'State a tempo in range at the start of track 0.'],
  'mfi-maker-message': ['info', "Check that the tone is whole without it, or offer it to that maker's handsets alone."],
  'mfi-size': ['info', 'Convert the file with a size limit if it is meant for those handsets.'],
};

const EARLY_HANDSET_BYTES = 10_000;
const HEADER = { offset: 10, place: 'the header' };

type Log = FindingLog<typeof MFI_RULES>;

function checkHeader(document: MfiDocument, log: Log): void {
  const [[type], version, tracks] = [document.type, mfiVersion(document), mfiTracks(document).length];
  if (type !== 1 && type !== 2) log.add('mfi-type', HEADER, `The type is ${type}`);
  if (version !== undefined && !/^0[1-5]\d\d$/.test(version))
    log.add('mfi-header', HEADER, 'The generation is unknown');
  for (const id of ['vers', 'titl', 'sorc']) {
    if (!mfiHeaderData(document, id)) log.add('mfi-header', HEADER, `There is no ${id} chunk`);
  }
  if (tracks > MFI_TRACKS || tracks !== document.trackCount) {
    log.add('mfi-tracks', HEADER, `There are ${tracks} tracks, and the header states ${document.trackCount}`);
  }
}

function checkTrack({ events, offset }: MfiTrack, number: number, log: Log): void {
  const place = `track ${number}`;
  const end = events.findIndex((event) => mfiCommandOf(event) === MfiCommand.EndOfTrack);
  if (end < 0) log.add('mfi-end-of-track', { offset, place }, 'There is no End of Track');
  else if (end < events.length - 1)
    log.add('mfi-end-of-track', { offset: events[end].offset, place }, 'Events follow End of Track');
  for (const event of events) {
    const [command, where] = [mfiCommandOf(event), { offset: event.offset, place }];
    if (command === MfiCommand.Maker) log.add('mfi-maker-message', where, "A maker's own message is used");
    if (command === MfiCommand.Tempo && event.data[0] < MFI_TEMPO_RANGE.slowest) {
      log.add('mfi-tempo', where, `The tempo is ${event.data[0]}`, 'error');
    }
  }
}

export function mfiFindings(file: ParsedFile): Finding[] {
  const log: Log = new FindingLog(MFI_RULES, REMEDIES);
  if (!isFormat(file, mfiFormat)) {
    log.add('mfi-required', WHOLE_FILE, `The file is ${file.format.name}`);
    return log.list();
  }
  const tracks = mfiTracks(file.document);
  checkHeader(file.document, log);
  tracks.forEach((track, number) => checkTrack(track, number, log));
  const hasTempo = tracks.some(({ events }) => events.some((event) => mfiCommandOf(event) === MfiCommand.Tempo));
  if (!hasTempo) log.add('mfi-tempo', WHOLE_FILE, 'No tempo is stated');
  if (file.bytes.length > EARLY_HANDSET_BYTES)
    log.add('mfi-size', WHOLE_FILE, `The file has ${file.bytes.length} bytes`);
  return log.list();
}
