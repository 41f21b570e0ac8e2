import { Accept } from '@remix-run/headers/accept';
import { DELIVERY_INFO, DELIVERY_TARGETS, type DeliveryTarget, FORMAT_INFO, isFormatName } from '#media';
import type { HandsetEntry } from './handset-schemas.js';

/** Something to try for a handset. `mediaType` is set where the handset has its own spelling of it. */
export interface FileOffer {
  target: DeliveryTarget;
  mediaType?: string;
  chosenBy: 'handset' | 'accept' | 'default';
}

interface Wish {
  quality: number;
  /** Unless only a wildcard admits the target. */
  spelling?: string;
}

/** One target for each media type. Those that keep the most of a tone come first. */
const OFFERED = DELIVERY_TARGETS.filter((target) => DELIVERY_INFO[target].richness).sort(
  (a, b) => Number(DELIVERY_INFO[b].richness) - Number(DELIVERY_INFO[a].richness),
);

function wishesIn(header: string): (target: DeliveryTarget) => Wish {
  const lowerCase = header.toLowerCase();
  const accept = Accept.from(lowerCase);
  const qualityOf = (type: string): number => Math.min(1, Number.isNaN(accept.get(type)) ? 1 : (accept.get(type) ?? 0));
  return (target) => {
    const { mediaTypes } = DELIVERY_INFO[target];
    const [named] = mediaTypes.filter((type) => accept.has(type)).sort((a, b) => qualityOf(b) - qualityOf(a));
    if (named) {
      const at = lowerCase.indexOf(named.toLowerCase());
      return { quality: qualityOf(named), spelling: header.slice(at, at + named.length) };
    }
    const group = mediaTypes[0].replace(/\/.*/, '/*');
    return { quality: qualityOf(accept.has(group) ? group : '*/*') };
  };
}

function offersByAccept(wishFor: (target: DeliveryTarget) => Wish, sourceFormat: string): FileOffer[] {
  const isMaster = isFormatName(sourceFormat) && FORMAT_INFO[sourceFormat].master;
  const own = DELIVERY_TARGETS.find((target) => target === sourceFormat && !isMaster);
  const ranked = OFFERED.flatMap((usual) => {
    const { quality, spelling } = wishFor(usual);
    if (quality <= 0) return [];
    const isOwn = own && DELIVERY_INFO[own].mediaTypes[0] === DELIVERY_INFO[usual].mediaTypes[0];
    const offer: FileOffer = {
      target: isOwn ? own : usual,
      mediaType: spelling,
      chosenBy: spelling ? 'accept' : 'default',
    };
    // Handsets add */* to any list, so a type that is named beats it whatever the qualities say. To a handset that
    // names nothing, plain MIDI is the likeliest to play after the tone's own format, and for a master MP3 is.
    const preference = isOwn ? 2 : Number(!spelling && usual === (isMaster ? 'mp3' : 'smf'));
    return [{ offer, rank: (spelling ? 10 : 0) + quality, preference }];
  });
  return ranked.sort((a, b) => b.rank - a.rank || b.preference - a.preference).map(({ offer }) => offer);
}

/**
 * What to try, in order: the handset's entry, then its Accept header. A known handset is not offered what only a
 * wildcard admits.
 */
export function offersFor(
  handset: HandsetEntry | undefined,
  accept: string | undefined,
  sourceFormat: string,
): FileOffer[] {
  const wishFor = wishesIn(accept?.trim() || '*/*');
  const listed = (handset?.targets ?? []).map((target): FileOffer => {
    const { quality, spelling } = wishFor(target);
    return { target, mediaType: quality > 0 ? spelling : undefined, chosenBy: 'handset' };
  });
  const accepted = offersByAccept(wishFor, sourceFormat).filter(
    ({ target, chosenBy }) => !handset || (chosenBy === 'accept' && !handset.targets.includes(target)),
  );
  return [...listed, ...accepted];
}
