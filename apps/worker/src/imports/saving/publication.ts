import type { Hold, ImportOptions, ToneRecord } from '#catalog';
import type { Publication } from '#platform';
import { fold, parseChosenColumns } from '../manifest/columns.js';
import type { ItemWork } from '../planning/items-of-plan.js';

export interface PublicationChange {
  publication?: Publication;
  /** Why the tone is kept from sale, so that the delivery which removes the cause can end that. */
  hold?: Hold | null;
  note?: string;
}

export interface Circumstances {
  tone?: ToneRecord;
  /** Set while it was an import, and nobody since, that took the tone off sale. */
  hold?: Hold;
  /** The work of an earlier run that this corrects. */
  corrects?: ItemWork;
  options: ImportOptions;
}

function endsHold({ reason, terms }: Hold, work: ItemWork, { corrects, options }: Circumstances): boolean {
  const isRowWithFile = work.row !== undefined && work.file !== undefined;
  if (reason === 'takedown') return work.action === 'deliver' || corrects?.action === 'takedown';
  if (reason === 'unnamed') return isRowWithFile || options.unlisted === 'publish' || corrects !== undefined;
  const chosen = parseChosenColumns(options.columns);
  const isSettled = terms.every((term) => chosen.has(fold(term)));
  return isRowWithFile || isSettled || work.action === 'deliver' || corrects?.doubts !== undefined;
}

function restrictionOf(work: ItemWork, { tone, corrects }: Circumstances): Hold['reason'] | undefined {
  if (work.action === 'takedown') return 'takedown';
  if (work.doubts) return 'doubt';
  return work.unnamed && (!tone || corrects) ? 'unnamed' : undefined;
}

function restricted(reason: Hold['reason'], work: ItemWork, circumstances: Circumstances): PublicationChange {
  const { tone, hold, corrects } = circumstances;
  // Whoever has published the tone since an earlier run held it has seen the same doubt.
  if (corrects && !hold && reason === restrictionOf(corrects, circumstances)) return {};
  const was = hold?.was ?? tone?.publication ?? 'published';
  const held = { reason, terms: work.doubts ?? [], was };
  if (reason === 'takedown') return was === 'withdrawn' ? {} : { publication: 'withdrawn', hold: held };
  const staysDown = hold?.reason === 'takedown' && !endsHold(hold, work, circumstances);
  return was === 'published' && !staysDown ? { publication: 'draft', hold: held } : {};
}

/** An import may take any tone off sale, but puts back only one that an import took off, and only as it was before. */
export function publicationFor(work: ItemWork, circumstances: Circumstances): PublicationChange {
  const { hold } = circumstances;
  const reason = restrictionOf(work, circumstances);
  const stated = work.fields.publication;
  if (stated && reason !== 'takedown' && (!reason || stated !== 'published')) return { hold: null };
  if (reason) return restricted(reason, work, circumstances);
  if (hold && !work.unnamed && endsHold(hold, work, circumstances)) return { publication: hold.was };
  return hold?.reason === 'takedown' ? { note: 'The tone stays withdrawn; the action Insert ends a takedown' } : {};
}
