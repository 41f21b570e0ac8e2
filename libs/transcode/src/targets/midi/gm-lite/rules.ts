import {
  ChannelState,
  DRUM_CHANNEL,
  forEachPolyphonyStep,
  MidiController,
  Rpn,
  type ShortMessage,
  type SmfDocument,
  type Song,
} from '#formats';
import { findMelody } from '../../../analysis/index.js';
import { FindingLog, type Remedies } from '../../finding-log.js';
import { GM_LITE_RULES } from '../../../reports/midi-codes.js';
import type { SmfCheck } from '../smf-rules.js';
import { headerOf, placeAt, type StoredEvent, storedEvents } from '../stored-events.js';
import {
  COARSEST_DIVISION,
  CONTROLLERS,
  FINEST_DIVISION,
  HIGHEST_DRUM,
  KEY_RANGES,
  LOWEST_DRUM,
  MAX_NOTES,
  MAX_RHYTHM_NOTES,
  WIDEST_BEND_RANGE,
} from './sound-set.js';

const REMEDIES: Remedies<typeof GM_LITE_RULES> = {
  'gml-division': ['error', 'Save the file with 480 ticks a quarter note.'],
  'gml-polyphony': ['error', 'Drop doubled notes, shorten long ones or lift the pedal there.'],
  'gml-rhythm-polyphony': ['error', 'Shorten or drop drum notes there.'],
  'gml-melody-channel': ['info', 'Move the melody to channel 1.'],
  'gml-key-range': ['warning', 'Move the notes by an octave, or choose a program that reaches them.'],
  'gml-drum-key': ['error', 'Use the nearest drum of the General MIDI set.'],
  'gml-message': ['error', 'Delete the message.'],
  'gml-bend-range': ['warning', 'Use a range of 12 or less, and scale the bends to it.'],
  'gml-multiple-note': ['error', 'End the first note before the second starts.'],
  'gml-bend-range-lsb': ['error', 'Send 0 with controller 38.'],
  'gml-end-of-track': ['error', 'End every note, then the track with FF 2F 00.'],
  'gml-setup-bar': ['error', 'Put a set-up bar before the song.'],
  'gml-setup-note': ['error', 'Move the note to the second bar or later.'],
  'gml-setup-wait': ['error', 'Move the message to the second half of the set-up bar.'],
  'gml-setup-spacing': ['error', 'Give each message a tick of its own.'],
  'gml-second-bar': ['error', 'Add a time signature and a tempo at the start of the second bar.'],
  'gml-rpn-null': ['error', 'Send 127 with controllers 101 and 100 after the data.'],
};

const SETUP_TEMPO = 250_000;
// prettier-ignore
const ALLOWED_TYPES: ReadonlySet<string> = new Set([
  'noteOn', 'noteOff', 'program', 'control', 'pitchBend', 'gmOn',
  // 4.1.6 allows every meta event.
  'sequenceNumber', 'text', 'copyright', 'trackName', 'instrumentName', 'lyric', 'marker', 'cuePoint', 'programName',
  'deviceName', 'channelPrefix', 'port', 'endOfTrack', 'tempo', 'smpteOffset', 'timeSignature', 'keySignature',
  'patchTypePrefix', 'sequencerSpecific', 'otherMeta',
]);

type Log = FindingLog<typeof GM_LITE_RULES>;
type Where = StoredEvent['where'];

/** The rules that concern one channel's messages: 4.1.3 to 4.1.5, and the RPN of 4.1.7. */
class ChannelCheck {
  private program = 0;
  private readonly state = new ChannelState();
  private readonly held = new Map<number, Where[]>();
  /** The data entry after which the RPN has not been set to null yet. */
  private openEntry?: Where;

  constructor(private readonly log: Log) {}

  take(message: Extract<ShortMessage, { channel: number }>, where: Where): void {
    if (message.type === 'program') this.program = message.program;
    else if (message.type === 'control') this.control(message.controller, message.value, where);
    else if (message.type === 'noteOn' && message.velocity > 0) this.noteOn(message.channel, message.key, where);
    else if (message.type === 'noteOn' || message.type === 'noteOff') this.held.get(message.key)?.pop();
  }

  finish(): void {
    if (this.openEntry) this.log.add('gml-rpn-null', this.openEntry, 'The RPN stays selected after data entry');
    for (const where of [...this.held.values()].flat())
      this.log.add('gml-end-of-track', where, 'A note is never ended');
  }

  private noteOn(channel: number, key: number, where: Where): void {
    const held = this.held.get(key) ?? [];
    this.held.set(key, held);
    if (held.push(where) > 1) this.log.add('gml-multiple-note', where, `Key ${key} is struck while it is held`);
    const [low, high] = channel === DRUM_CHANNEL ? [LOWEST_DRUM, HIGHEST_DRUM] : (KEY_RANGES[this.program] ?? [0, 127]);
    if (key >= low && key <= high) return;
    if (channel === DRUM_CHANNEL) this.log.add('gml-drum-key', where, `Key ${key} is no drum`);
    else
      this.log.add('gml-key-range', where, `Key ${key} is outside ${low} to ${high}, for program ${this.program + 1}`);
  }

  private control(controller: number, value: number, where: Where): void {
    if (!CONTROLLERS.has(controller)) return this.log.add('gml-message', where, `Controller ${controller} is used`);
    if (controller === MidiController.DataMsb || controller === MidiController.DataLsb) {
      return this.dataEntry(controller, value, where);
    }
    this.state.setController(controller, value);
    if (controller === MidiController.AllSoundOff || controller === MidiController.AllNotesOff) this.held.clear();
    if (this.state.selected === Rpn.Null) this.openEntry = undefined;
  }

  private dataEntry(controller: number, value: number, where: Where): void {
    const rpn = this.state.selected;
    if (rpn === Rpn.Null) return;
    this.openEntry = where;
    if (rpn !== Rpn.BendRange) this.log.add('gml-message', where, `RPN ${rpn} is used`);
    else if (controller === MidiController.DataLsb && value > 0) {
      this.log.add('gml-bend-range-lsb', where, `The bend range has an LSB of ${value}`);
    } else if (controller === MidiController.DataMsb && value > WIDEST_BEND_RANGE) {
      this.log.add('gml-bend-range', where, `The bend range is ${value} semitones`);
    }
  }
}

function checkMessages(document: SmfDocument, song: Song, log: Log): void {
  const channels = Array.from({ length: 16 }, () => new ChannelCheck(log));
  let last: StoredEvent | undefined;
  for (last of storedEvents(document, song)) {
    const { message, where } = last;
    if (!ALLOWED_TYPES.has(message.type)) log.add('gml-message', where, `A ${message.type} message is used`);
    else if ('channel' in message && message.type !== 'channelPrefix') channels[message.channel].take(message, where);
  }
  for (const channel of channels) channel.finish();
  if (last?.message.type !== 'endOfTrack') {
    log.add('gml-end-of-track', last?.where ?? headerOf(document), 'The track has no End of Track');
  }
}

function checkSetupEvents(events: readonly StoredEvent[], bar: number, log: Log): void {
  let lastSettingTick = -1;
  for (const { tick, message, where } of events) {
    if (message.type === 'noteOn' && message.velocity > 0)
      log.add('gml-setup-note', where, 'A note is in the first bar');
    if (message.type !== 'program' && message.type !== 'control') continue;
    if (tick < bar / 2) log.add('gml-setup-wait', where, `A ${message.type} message comes too soon after the reset`);
    if (tick === lastSettingTick) log.add('gml-setup-spacing', where, `Two settings share tick ${tick}`);
    lastSettingTick = tick;
  }
}

function checkSetupBar(document: SmfDocument, song: Song, log: Log): void {
  const bar = song.timing.ticksPerQuarter;
  const events: StoredEvent[] = [];
  for (const event of storedEvents(document, song)) {
    if (event.tick > bar) break;
    events.push(event);
  }
  const has = (tick: number, matches: (message: StoredEvent['message']) => boolean): boolean =>
    events.some((event) => event.tick === tick && matches(event.message));
  const opening = {
    'a 1/4 time signature': has(
      0,
      (one) => one.type === 'timeSignature' && one.numerator === 1 && one.denominator === 4,
    ),
    'a tempo of 240': has(0, (one) => one.type === 'tempo' && one.microsPerQuarter === SETUP_TEMPO),
    'GM1 System On': has(0, (one) => one.type === 'gmOn'),
  };
  const missing = Object.entries(opening).flatMap(([what, isThere]) => (isThere ? [] : [what]));
  for (const what of missing) log.add('gml-setup-bar', placeAt(document, song, 0), `Tick 0 lacks ${what}`);
  // Without its metre there is no set-up bar, and what the first beat holds is the song's business.
  if (!opening['a 1/4 time signature']) return;
  checkSetupEvents(
    events.filter(({ tick }) => tick < bar),
    bar,
    log,
  );
  for (const [type, what] of [
    ['timeSignature', 'time signature'],
    ['tempo', 'tempo'],
  ]) {
    if (has(bar, (one) => one.type === type)) continue;
    log.add('gml-second-bar', placeAt(document, song, bar), `The second bar has no ${what}`);
  }
}

function checkPolyphony(document: SmfDocument, song: Song, log: Log): void {
  const rhythm = new Set(song.parts.flatMap(({ channel }, part) => (channel === DRUM_CHANNEL ? [part] : [])));
  const limits = [
    ['gml-polyphony', MAX_NOTES, undefined] as const,
    ['gml-rhythm-polyphony', MAX_RHYTHM_NOTES, rhythm] as const,
  ];
  for (const [code, limit, parts] of limits) {
    let before = 0;
    const visit = (tick: number, notes: number): void => {
      if (notes > limit && before <= limit)
        log.add(code, () => placeAt(document, song, tick), `${notes} notes sound at once`);
      before = notes;
    };
    forEachPolyphonyStep(song, visit, parts);
  }
}

/** Chapter 4 of GM Lite, and the division that chapter 5 lets a player expect. */
export const checkGmLite: SmfCheck = (document, song) => {
  const log = new FindingLog(GM_LITE_RULES, REMEDIES);
  const { division } = document.header;
  if (!('ticksPerQuarter' in division)) log.add('gml-division', headerOf(document), 'The division is in SMPTE frames');
  else if (division.ticksPerQuarter < COARSEST_DIVISION || division.ticksPerQuarter > FINEST_DIVISION) {
    log.add('gml-division', headerOf(document), `The division is ${division.ticksPerQuarter}`, 'warning');
  }
  checkSetupBar(document, song, log);
  checkMessages(document, song, log);
  checkPolyphony(document, song, log);
  const melody = findMelody(song);
  if (melody.length > 0 && melody.every(({ part }) => song.parts[part].channel !== 0)) {
    const message = `The melody seems to be on channel ${song.parts[melody[0].part].channel + 1}`;
    log.add('gml-melody-channel', placeAt(document, song, melody[0].tick), message);
  }
  return log.list();
};
