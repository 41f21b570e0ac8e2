import { enforceLimit } from '../core/limits.js';
import type { Mark } from '../song/annotations.js';
import type { Metadata } from '../song/metadata.js';
import type { Omission, Song } from '../song/song.js';
import { TunePlayer } from '../tune/player.js';
import type { TuneStyle } from '../tune/tune.js';
import { quoted } from '../tune/typed-text.js';
import { fieldNamed, type ImelodyContext, type ImelodyDocument, type ImelodyItem } from './document.js';
import type { VolumeChange } from './items.js';

export const STYLES: readonly TuneStyle[] = ['natural', 'continuous', 'staccato'];
export const TEXT_FIELDS = { title: 'NAME', composer: 'COMPOSER', copyright: 'COPYRIGHT' } as const;
export const LOUDEST = 15;
const DEFAULTS = { tempo: 120, volume: 7, octave: 4 };
/** The slowest that a MIDI tempo can say, and far faster than any handset. */
const [SLOWEST, FASTEST] = [4, 9999];

interface Repeat {
  type: 'repeat';
  body: Step[];
  count: number;
  volume?: VolumeChange;
  /** Items played in all, counting each pass as one more. */
  cost: number;
  isEndless: boolean;
}

type Step = ImelodyItem | Repeat;

function costOf(steps: readonly Step[]): number {
  return steps.reduce((sum, step) => sum + (step.type === 'repeat' ? step.cost : 1), 0);
}

/** The items as a tree of repeats, whose cost is known before any is played. */
function nest(items: readonly ImelodyItem[], { diagnostics, limits }: ImelodyContext): Step[] {
  const open: { offset: number; steps: Step[] }[] = [{ offset: 0, steps: [] }];
  const close = (count: number | undefined, volume?: VolumeChange): void => {
    const [{ offset, steps: body }] = open.splice(-1);
    if (count === undefined) diagnostics.report('warning', 'imelody-bad-repeat', offset, 'A repeat has no count');
    if (count === 0) diagnostics.report('info', 'imelody-endless-repeat', offset, 'An endless repeat is played once');
    const cost = (costOf(body) + 1) * (count || 1);
    enforceLimit(limits, 'maxEvents', cost, offset);
    open[open.length - 1].steps.push({ type: 'repeat', body, count: count || 1, volume, cost, isEndless: count === 0 });
  };
  for (const item of items) {
    const { offset } = item;
    if (item.type === 'repeatStart') enforceLimit(limits, 'maxNesting', open.push({ offset, steps: [] }) - 1, offset);
    else if (item.type === 'unreadable')
      diagnostics.report('error', 'imelody-bad-item', offset, `${quoted(item.text)} is no item`);
    else if (item.type !== 'repeatEnd') open[open.length - 1].steps.push(item);
    else if (open.length > 1) close(item.count, item.volume);
    else diagnostics.report('warning', 'imelody-bad-repeat', offset, 'A repeat ends that has not started');
  }
  while (open.length > 1) close(undefined);
  enforceLimit(limits, 'maxEvents', costOf(open[0].steps));
  return open[0].steps;
}

class ImelodyPlayer {
  readonly player: TunePlayer;
  readonly marks: Mark[] = [];
  lightChanges = 0;
  volume = DEFAULTS.volume;
  private octave = DEFAULTS.octave;

  constructor(capacity: number) {
    this.player = new TunePlayer(capacity);
  }

  play(step: Step): void {
    switch (step.type) {
      case 'note':
        this.octave = step.octave ?? this.octave;
        // *0a is 55 Hz, and the volume steps are those of Android's player.
        return this.player.note(
          12 * (this.octave + 2) + step.semitone,
          step.length,
          this.volume && 67 + 4 * this.volume,
        );
      case 'rest':
        return this.player.rest(step.length);
      case 'octave':
        return void (this.octave = step.octave);
      case 'volume':
        return this.setVolume(step.volume);
      case 'effect':
        return step.effect === 'vibe' ? this.player.vibrate(step.on) : void this.lightChanges++;
      case 'repeat':
        return this.repeat(step);
    }
  }

  private repeat({ body, count, volume, isEndless }: Repeat): void {
    const mark = (name: string): void => {
      if (isEndless && this.marks.length < 2) this.marks.push({ tick: this.player.tick, kind: 'marker', name });
    };
    const isFirstLoop = this.marks.length === 0;
    if (isFirstLoop) mark('loopStart');
    for (let pass = 0; pass < count; pass++) {
      for (const step of body) this.play(step);
      if (volume !== undefined) this.setVolume(volume);
    }
    if (isFirstLoop) mark('loopEnd');
  }

  private setVolume(change: VolumeChange): void {
    const volume = typeof change === 'number' ? change : this.volume + (change === 'up' ? 1 : -1);
    this.volume = Math.max(0, Math.min(LOUDEST, volume));
  }
}

/** The number in a header line, with or without the letter before it. */
function headerNumber(
  document: ImelodyDocument,
  name: string,
  range: [number, number],
  context: ImelodyContext,
): number | undefined {
  const field = fieldNamed(document, name);
  if (!field) return undefined;
  const number = Number(/^[SV]?(\d+(?:\.\d+)?)(?:bpm)?$/i.exec(field.value.replace(/\s/g, ''))?.[1]);
  if (number >= range[0] && number <= range[1] && (name === 'BEAT' || Number.isInteger(number))) return number;
  context.diagnostics.report('warning', 'imelody-bad-header', field.offset, `${name} cannot be ${quoted(field.value)}`);
  return undefined;
}

function metadataOf(document: ImelodyDocument): Metadata {
  const stated = Object.entries(TEXT_FIELDS).map(
    ([field, name]) => [field, fieldNamed(document, name)?.value] as const,
  );
  return Object.fromEntries(stated.filter(([, value]) => value));
}

export function imelodyToSong(document: ImelodyDocument, context: ImelodyContext): Song {
  const steps = nest(document.items, context);
  const reader = new ImelodyPlayer(costOf(steps));
  reader.player.setTempo(headerNumber(document, 'BEAT', [SLOWEST, FASTEST], context) ?? DEFAULTS.tempo);
  reader.player.style = STYLES[headerNumber(document, 'STYLE', [0, STYLES.length - 1], context) ?? 0];
  reader.volume = headerNumber(document, 'VOLUME', [0, LOUDEST], context) ?? DEFAULTS.volume;
  for (const step of steps) reader.play(step);

  const last = document.fields[document.fields.length - 1];
  const moreTunes = last.name === '' ? (last.text.match(/BEGIN ?: ?IMELODY/gi)?.length ?? 0) : 0;
  if (moreTunes > 0)
    context.diagnostics.report('warning', 'imelody-more-tunes', last.offset, 'Only the first tune is read');
  const omissions: Omission[] = [
    { what: 'LED and backlight changes', count: reader.lightChanges },
    { what: 'further tunes', count: moreTunes },
  ];
  return reader.player.finish({
    metadata: metadataOf(document),
    marks: reader.marks,
    omissions: omissions.filter(({ count }) => count > 0),
  });
}
