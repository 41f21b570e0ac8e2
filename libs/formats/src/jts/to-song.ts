import { FormatError } from '../core/errors.js';
import { enforceLimit, EventBudget } from '../core/limits.js';
import type { Song } from '../song/song.js';
import { TunePlayer } from '../tune/player.js';
import type { JtsContext } from './codes.js';
import type { JtsDocument, JtsPair } from './document.js';

const DEFAULTS = { tempo: 30, resolution: 64 };
const QUARTERS_PER_TEMPO_STEP = 4;
const FULL_VOLUME = 100;
const VELOCITY = 100;

const RANGES: Partial<Record<JtsPair['type'], readonly [least: number, most: number]>> = {
  tone: [1, 127],
  silence: [1, 127],
  repeat: [1, 127],
  volume: [0, FULL_VOLUME],
  tempo: [5, 127],
  resolution: [1, 127],
  blockStart: [0, 127],
  blockEnd: [0, 127],
  playBlock: [0, 127],
};

/** A block, or the sequence itself. `size` is how many steps playing it takes, known before any is played. */
interface Block {
  steps: (Block | { pair: JtsPair; times: number })[];
  size: number;
  depth: number;
}

const emptyBlock = (): Block => ({ steps: [], size: 0, depth: 0 });

/** Sorts the pairs into blocks, which can only refer to earlier ones. */
class Sequence {
  readonly settings = { ...DEFAULTS };
  readonly main = emptyBlock();
  private readonly blocks = new Map<number, Block>();
  open?: { start: JtsPair; block: Block };
  private times = 1;

  constructor(private readonly context: JtsContext) {}

  take(pair: JtsPair): void {
    const [least, most] = RANGES[pair.type] ?? [1, 0];
    if (pair.value >= least && pair.value <= most && this.place(pair)) return;
    const message = `The ${pair.type} event with the value ${pair.value} cannot be used here`;
    this.context.diagnostics.report('error', 'jts-bad-event', pair.offset, message);
  }

  /** False if the pair is out of place. */
  private place(pair: JtsPair): boolean {
    const { type, value } = pair;
    const { open, times } = this;
    const block = open?.block ?? this.main;
    this.times = type === 'repeat' ? value : 1;
    if (type === 'tempo' || type === 'resolution') {
      if (this.main.size > 0) return false;
      this.settings[type] = value;
    } else if (type === 'blockStart') {
      if (open) return false;
      this.open = { start: pair, block: emptyBlock() };
    } else if (type === 'blockEnd') {
      if (open?.start.value !== value) return false;
      this.blocks.set(value, block);
      this.open = undefined;
    } else if (type === 'playBlock') this.call(pair, block);
    else if (type !== 'repeat') {
      block.steps.push({ pair, times });
      block.size += times;
    }
    return true;
  }

  private call({ value, offset }: JtsPair, caller: Block): void {
    const called = this.blocks.get(value);
    if (!called)
      return this.context.diagnostics.report('error', 'jts-missing-block', offset, `There is no block ${value}`);
    caller.steps.push(called);
    caller.size += 1 + called.size;
    caller.depth = Math.max(caller.depth, called.depth + 1);
    enforceLimit(this.context.limits, 'maxNesting', caller.depth, offset);
  }
}

function* played(block: Block): Generator<JtsPair> {
  for (const step of block.steps) {
    if ('steps' in step) yield* played(step);
    else for (let time = 0; time < step.times; time++) yield step.pair;
  }
}

export function jtsToSong({ pairs }: JtsDocument, context: JtsContext): Song {
  const sequence = new Sequence(context);
  for (const pair of pairs.slice(1)) sequence.take(pair);
  const { main, settings, open } = sequence;
  if (open) context.diagnostics.report('error', 'jts-truncated', open.start.offset, 'A block has no end');
  new EventBudget(context).spend(main.size, 0);
  const player = new TunePlayer(main.size);
  player.style = 'continuous';
  player.setTempo(QUARTERS_PER_TEMPO_STEP * settings.tempo);
  let velocity = VELOCITY;
  for (const { type, code, value } of played(main)) {
    // The volume is an amplitude, which goes with the square of a velocity.
    if (type === 'volume') velocity = Math.round(VELOCITY * Math.sqrt(value / FULL_VOLUME));
    else player.note(code, { value: settings.resolution / value }, type === 'tone' ? velocity : 0);
  }
  if (player.tick === 0)
    throw new FormatError('truncated', 'The sequence ends before its first tone', 2 * pairs.length);
  return player.finish({});
}
