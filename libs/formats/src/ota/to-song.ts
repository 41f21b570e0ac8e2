import { EventBudget } from '../core/limits.js';
import type { Omission, Song } from '../song/song.js';
import { TunePlayer } from '../tune/player.js';
import type { OtaContext } from './codes.js';
import { LOWEST_KEY, MODIFIERS, OTA_TEMPOS, type OtaDocument, type OtaInstruction, STYLES } from './document.js';

const DEFAULTS = { scale: 1, volume: 7, tempo: 63 };
const ENDLESS = 15;

/** Sonivox's law, but that volume 0 is silent. */
function velocityOf(volume: number): number {
  return volume === 0 ? 0 : 67 + 4 * volume;
}

export function otaToSong({ title: stored = '', patterns }: OtaDocument, context: OtaContext): Song {
  const player = new TunePlayer(64);
  player.setTempo(DEFAULTS.tempo);
  const settings = { ...DEFAULTS };
  const play = (one: OtaInstruction): void => {
    if (one.type === 'note') {
      const length = { value: 2 ** one.length, modifier: MODIFIERS[one.modifier] };
      if (one.note === 0) player.rest(length);
      else player.note(LOWEST_KEY + 12 * settings.scale + one.note - 1, length, velocityOf(settings.volume));
    } else if (one.type === 'tempo') player.setTempo(OTA_TEMPOS[one.value]);
    else if (one.type === 'style') player.style = STYLES.at(one.value) ?? 'natural';
    else settings[one.type] = one.value;
  };

  const budget = new EventBudget(context);
  const defined = new Map<number, OtaInstruction[]>();
  const omissions: Omission[] = [];
  for (const { id, loop, instructions, offset } of patterns) {
    if (instructions.length > 0) defined.set(id, instructions);
    const played = defined.get(id) ?? [];
    if (played.length === 0)
      context.diagnostics.report('warning', 'ota-missing-pattern', offset, `There is no pattern ${id}`);
    if (loop === ENDLESS) {
      context.diagnostics.report('info', 'ota-endless-loop', offset, 'A pattern loops for ever, and is played once');
      omissions[0] = { what: 'endless loops', count: (omissions.at(0)?.count ?? 0) + 1 };
    }
    const times = loop === ENDLESS ? 1 : loop + 1;
    budget.spend(times * played.length, offset);
    for (let time = 0; time < times; time++) played.forEach(play);
  }
  const title = stored.replace(/\p{Cc}/gu, ' ').trim();
  return player.finish({ metadata: title ? { title } : {}, omissions });
}
