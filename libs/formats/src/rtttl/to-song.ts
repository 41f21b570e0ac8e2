import type { Omission, Song } from '../song/song.js';
import { TunePlayer } from '../tune/player.js';
import type { TuneStyle } from '../tune/tune.js';
import { quoted } from '../tune/typed-text.js';
import type { RtttlContext, RtttlDocument, RtttlItem } from './document.js';
import { isNoteValue } from './items.js';

const DEFAULTS = { value: 4, octave: 6, tempo: 63 };
const VELOCITY = 100;
/** The slowest that a MIDI tempo can say, and far faster than any handset. */
const [SLOWEST, FASTEST] = [4, 9999];
const STYLES = new Map<string, TuneStyle>([
  ['n', 'natural'],
  ['c', 'continuous'],
  ['s', 'staccato'],
]);

class RtttlPlayer {
  readonly player: TunePlayer;
  readonly omissions: Omission[] = [];
  private value = DEFAULTS.value;
  private octave = DEFAULTS.octave;

  constructor(
    capacity: number,
    private readonly context: RtttlContext,
  ) {
    this.player = new TunePlayer(capacity);
    this.player.setTempo(DEFAULTS.tempo);
  }

  take(item: RtttlItem, isLast: boolean): void {
    const { diagnostics } = this.context;
    if (item.before === '' && item.section === 'notes') {
      diagnostics.report('warning', 'rtttl-punctuation', item.offset, `No comma comes before ${quoted(item.text)}`);
    }
    if (item.type === 'unreadable' && isLast && /^[\d.#…]+$/.test(item.text)) {
      diagnostics.report(
        'warning',
        'rtttl-cut-note',
        item.offset,
        `The tune ends in half a note, ${quoted(item.text)}`,
      );
    } else if (item.type === 'unreadable') {
      diagnostics.report('error', 'rtttl-bad-note', item.offset, `${quoted(item.text)} is no note`);
    } else if (item.type === 'setting') {
      if (this.set(item.name, item.setting, item.offset)) return;
      diagnostics.report('warning', 'rtttl-bad-setting', item.offset, `${quoted(item.text)} has no usable value`);
    } else {
      const length = { value: item.value ?? this.value, modifier: item.modifier };
      if (item.type === 'rest') this.player.rest(length);
      else this.player.note(12 * ((item.octave ?? this.octave) + 1) + item.semitone, length, VELOCITY);
    }
  }

  /** False if the value cannot be used. */
  private set(name: string, text: string, offset: number): boolean {
    const [number, style] = [/^\d+(\.\d+)?(bpm)?$/.test(text) ? parseFloat(text) : NaN, STYLES.get(text)];
    const { diagnostics } = this.context;
    if (name === 'd' && isNoteValue(number)) this.value = number;
    else if (name === 'o' && Number.isInteger(number) && number <= 9) this.octave = number;
    else if (name === 'b' && number >= SLOWEST && number <= FASTEST) this.player.setTempo(number);
    else if (name === 's' && style) this.player.style = style;
    else if (name === 'l' && number > 0) {
      diagnostics.report('info', 'rtttl-loop', offset, `The tune has a loop count of ${number}, and is played once`);
      this.omissions[0] = { what: 'loop counts', count: 1 };
    } else if (/^[dobsl]$/.test(name)) return name === 'l' && number === 0;
    else diagnostics.report('warning', 'rtttl-unknown-setting', offset, `Setting ${quoted(name)} is unknown`);
    return true;
  }
}

export function rtttlToSong({ name, items, trailer, size }: RtttlDocument, context: RtttlContext): Song {
  const reader = new RtttlPlayer(items.length, context);
  for (const item of items) reader.take(item, item === items.at(-1));
  if (/[\p{L}\d]/u.test(trailer)) {
    const last = items[items.length - 1];
    const offset = Math.min(size, last.offset + last.text.length);
    context.diagnostics.report('warning', 'rtttl-more-tunes', offset, 'Only the first tune of the file is read');
    reader.omissions.push({
      what: 'further tunes',
      count: Math.max(1, trailer.split(/[\r\n]+/).filter((line) => line.includes(':')).length),
    });
  }
  const title = name.trim();
  return reader.player.finish({ metadata: title ? { title } : {}, omissions: reader.omissions });
}
