import { type Instrument, LossLog, type Song, type SoundBank } from '#formats';
import { withFmBank } from '#render';
import type { TargetContext } from '../target.js';
import { type BakedSong, bakeSong } from './bake.js';
import type { Player } from './quality.js';

const COLUMNS = ['tick', 'kind', 'part', 'data1', 'data2', 'duration'] as const;

/** Kept for as long as the parsed file is, so that its XMF targets and RMID share one baking. */
const lastBakes = new WeakMap<
  Instrument[],
  { source: Song; settings: string; bank?: SoundBank; baked: BakedSong; losses: LossLog }
>();

function playsTheSame({ events, clips }: Song, other: Song): boolean {
  const isEqual = (name: (typeof COLUMNS)[number]): boolean =>
    events[name].every((value, row) => value === other.events[name][row]);
  return clips === other.clips && events.length === other.events.length && COLUMNS.every(isEqual);
}

/** `bakeSong`, unless it has just been done. */
export async function bakeOnce(source: Song, context: TargetContext, player: Player): Promise<BakedSong> {
  const { events: _events, clips: _clips, instruments, artwork: _artwork, graphics: _graphics, ...rest } = source;
  const settings = JSON.stringify([rest, player, context.economy.samples, context.embedsBank]);
  const bank = context.embedsBank ? await context.bank() : undefined;
  let last = lastBakes.get(instruments);
  if (last?.settings !== settings || last.bank !== bank || !playsTheSame(source, last.source)) {
    const losses = new LossLog();
    // Where there is no bank, previews play the FM set.
    const voiced = context.embedsBank && !bank ? withFmBank(source) : source;
    last = { source, settings, bank, losses, baked: await bakeSong(voiced, { ...context, losses }, player, bank) };
    lastBakes.set(instruments, last);
  }
  context.losses.addAll(last.losses);
  return last.baked;
}
