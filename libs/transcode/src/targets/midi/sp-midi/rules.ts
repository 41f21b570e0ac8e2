import type { Exclusive, SmfDocument, Song } from '#formats';
import type { Finding } from '../../../target.js';
import { FindingLog, type Remedies } from '../../finding-log.js';
import { SP_MIDI_RULES } from '../../../reports/midi-codes.js';
import { headerOf, type StoredEvent, storedEvents } from '../stored-events.js';
import { cumulativeVoices } from './mip.js';

const REMEDIES: Remedies<typeof SP_MIDI_RULES> = {
  'sp-format': ['error', 'Save the file in format 0 or 1.'],
  'sp-mip-missing': ['error', 'Put F0 7F 7F 0B 01, the channels with their voice counts, and F7 at tick 0.'],
  'sp-mip-device': ['error', 'Use device ID 7F.'],
  'sp-mip-channels': ['error', 'List each channel that has notes once, as 0 to 15.'],
  'sp-mip-order': ['error', 'Give each channel the voices that it needs together with all before it.'],
  'sp-mip-zero': ['warning', 'Use a value of 1 or more.'],
  'sp-mip-cleared': ['error', 'Send the MIP message again after the reset.'],
  'sp-mip-unlisted': ['error', 'Add the channel to the MIP message, or delete its notes.'],
  'sp-mip-understated': [
    'warning',
    'Raise the value, or notes will be stolen on a handset with just that many voices.',
  ],
};

type Mip = Extract<Exclusive, { type: 'mip' }>;
type Log = FindingLog<typeof SP_MIDI_RULES>;
type Where = StoredEvent['where'];

function checkForm({ device, priorities }: Mip, where: Where, log: Log): void {
  if (device !== 0x7f) log.add('sp-mip-device', where, `The MIP message is for device ${device}`);
  const channels = new Set(priorities.map(({ channel }) => channel).filter((channel) => channel < 16));
  if (channels.size !== priorities.length || priorities.length === 0) {
    log.add('sp-mip-channels', where, `The message has ${priorities.length} entries for ${channels.size} channels`);
  }
  priorities.forEach(({ channel, voices }, place) => {
    const before = priorities[place - 1]?.voices ?? 0;
    if (voices === 0) log.add('sp-mip-zero', where, `Channel ${channel + 1} has the value 0`);
    else if (voices < before) log.add('sp-mip-order', where, `Channel ${channel + 1} has ${voices}, after ${before}`);
  });
}

function checkValues({ priorities }: Mip, song: Song, where: Where, log: Log): void {
  const listed = priorities.slice(0, 16);
  const needed = cumulativeVoices(
    song,
    listed.map(({ channel }) => song.parts.findIndex((part) => part.channel === channel)),
  );
  listed.forEach(({ channel, voices }, place) => {
    if (voices >= needed[place]) return;
    log.add('sp-mip-understated', where, `Channel ${channel + 1} has ${voices}, and needs ${needed[place]}`);
  });
}

/** Checks an SMF's MIP messages against its notes. */
export function spMidiFindings(document: SmfDocument, song: Song): Finding[] {
  const log = new FindingLog(SP_MIDI_RULES, REMEDIES);
  if (document.header.format > 1)
    log.add('sp-format', headerOf(document), `The file is in format ${document.header.format}`);
  const mips: [Mip, Where][] = [];
  let listed: Set<number> | undefined;
  /** What has left the player without a table, until a note shows that it matters. */
  let gap: { code: 'sp-mip-missing' | 'sp-mip-cleared'; where?: Where } | undefined = { code: 'sp-mip-missing' };
  for (const { message, where } of storedEvents(document, song)) {
    if (message.type === 'mip') {
      checkForm(message, where, log);
      mips.push([message, where]);
      [listed, gap] = [new Set(message.priorities.map(({ channel }) => channel)), undefined];
    } else if ((message.type === 'gmOn' || message.type === 'gm2On') && listed) {
      [listed, gap] = [undefined, { code: 'sp-mip-cleared', where }];
    } else if (message.type === 'noteOn' && message.velocity > 0) {
      if (gap) log.add(gap.code, gap.where ?? where, 'Notes are played with no MIP message in force');
      if (listed?.has(message.channel) === false)
        log.add('sp-mip-unlisted', where, 'The channel has notes, and is not listed');
      listed?.add(message.channel);
      gap = undefined;
    }
  }
  if (gap?.code === 'sp-mip-missing') log.add(gap.code, headerOf(document), 'The file has no MIP message');
  // Messages that differ each speak for a part of the song, which the peaks of the whole cannot judge.
  if (new Set(mips.map(([{ priorities }]) => JSON.stringify(priorities))).size === 1)
    checkValues(mips[0][0], song, mips[0][1], log);
  return log.list();
}
