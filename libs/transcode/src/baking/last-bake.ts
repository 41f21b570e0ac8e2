import { type Instrument, LossLog, type Song } from '#formats';
import type { TargetContext } from '../target.js';
import { type BakedSong, bakeSong } from './bake.js';
import type { Player } from './quality.js';

const COLUMNS = ['tick', 'kind', 'part', 'data1', 'data2', 'duration'] as const;

/** Kept for as long as the parsed file is, so that its XMF targets and RMID share one baking. */
const lastBakes = new WeakMap<Instrument[], { source: Song; settings: string; baked: BakedSong; losses: LossLog }>();

function playsTheSame({ events, clips }: Song, other: Song): boolean {
  const isEqual = (name: (typeof COLUMNS)[number]): boolean =>
    events[name].every((value, row) => value === other.events[name][row]);
  return clips === other.clips && events.length === other.events.length && COLUMNS.every(isEqual);
}

/** `bakeSong`, unless it has just been done. */
export async function bakeOnce(source: Song, context: TargetContext, player: Player): Promise<BakedSong> {
  const { events: _events, clips: _clips, instruments, artwork: _artwork, graphics: _graphics, ...rest } = source;
  const settings = JSON.stringify([rest, player, context.economy.samples]);
  let last = lastBakes.get(instruments);
  if (last?.settings !== settings || !playsTheSame(source, last.source)) {
    const losses = new LossLog();
    last = { source, settings, losses, baked: await bakeSong(source, { ...context, losses }, player) };
    lastBakes.set(instruments, last);
  }
  context.losses.addAll(last.losses);
  return last.baked;
}
