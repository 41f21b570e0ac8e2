import type { DeliveryTarget, HandsetEntry } from './handset-schemas.js';

/** Something to try for a handset. `mediaType` is set where the handset has its own spelling of it. */
export interface FileOffer {
  target: DeliveryTarget;
  mediaType?: string;
  chosenBy: 'handset' | 'accept' | 'default';
}

interface Family {
  /** The usual spelling first. */
  types: string[];
  /** Every target that is served under these types. The first is offered to a handset known only by its Accept. */
  targets: DeliveryTarget[];
  /** The source format that this family holds as it is, and the target that keeps it so. */
  keeps?: [format: string, target: DeliveryTarget];
}

/** Those that keep the most of a tone come first. */
const FAMILIES: Family[] = [
  { types: ['audio/mobile-xmf', 'audio/vnd.nokia.mobile-xmf'], targets: ['mxmf'] },
  { types: ['audio/xmf', 'audio/x-xmf'], targets: ['xmf', 'xmf0', 'xmf1'], keeps: ['xmf', 'xmf'] },
  {
    types: ['application/vnd.smaf', 'application/x-smaf', 'audio/mmf', 'audio/x-mmf', 'audio/smaf', 'audio/x-smaf'],
    targets: ['smaf-ma3', 'smaf', 'smaf-ma2', 'smaf-ma5', 'smaf-audio'],
    keeps: ['smaf', 'smaf'],
  },
  { types: ['audio/sp-midi'], targets: ['sp-midi'] },
  {
    types: ['audio/midi', 'audio/mid', 'audio/x-midi', 'audio/x-mid', 'application/x-midi'],
    targets: ['smf', 'smf0', 'smf1', 'xf', 'gm-lite'],
    keeps: ['smf', 'smf'],
  },
  { types: ['audio/mpeg', 'audio/mp3', 'audio/x-mp3', 'audio/mpeg3'], targets: ['mp3'] },
  { types: ['audio/ogg', 'audio/opus'], targets: ['opus'] },
  { types: ['audio/wav', 'audio/x-wav', 'audio/wave'], targets: ['wav'], keeps: ['wav', 'wav'] },
  {
    types: ['text/x-imelody', 'audio/imelody', 'audio/x-imelody'],
    targets: ['imelody'],
    keeps: ['imelody', 'imelody'],
  },
  { types: ['audio/x-rtttl', 'audio/rtttl'], targets: ['rtttl'], keeps: ['rtttl', 'rtttl'] },
];

interface Wish {
  spelling: string;
  quality: number;
}

function parseAccept(header: string): Map<string, Wish> {
  const wishes = new Map<string, Wish>();
  for (const item of header.split(',')) {
    const [spelling, ...parameters] = item.split(';').map((part) => part.trim());
    const quality = Number(parameters.find((parameter) => /^q=/i.test(parameter))?.slice(2) ?? 1);
    const type = spelling.toLowerCase();
    if (!wishes.has(type)) wishes.set(type, { spelling, quality: Number.isNaN(quality) ? 1 : quality });
  }
  return wishes;
}

function namedWish(family: Family | undefined, wishes: Map<string, Wish>): Wish | undefined {
  return family?.types.flatMap((type) => wishes.get(type) ?? []).sort((a, b) => b.quality - a.quality)[0];
}

function offersByAccept(wishes: Map<string, Wish>, sourceFormat: string): FileOffer[] {
  const ranked = FAMILIES.flatMap((family) => {
    const named = namedWish(family, wishes);
    const wish = named ?? wishes.get(family.types[0].replace(/\/.*/, '/*')) ?? wishes.get('*/*');
    if (!wish || wish.quality <= 0) return [];
    const own = family.keeps?.[0] === sourceFormat ? family.keeps[1] : undefined;
    const offer: FileOffer = {
      target: own ?? family.targets[0],
      mediaType: named?.spelling,
      chosenBy: named ? 'accept' : 'default',
    };
    // Handsets add */* to any list, so a type that is named beats it whatever the qualities say. To a handset that
    // names nothing, plain MIDI is the likeliest to play after the tone's own format.
    const preference = own ? 2 : Number(!named && family.targets[0] === 'smf');
    return [{ offer, rank: (named ? 10 : 0) + Math.min(wish.quality, 1), preference }];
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
  const wishes = parseAccept(accept?.trim() || '*/*');
  const listed = (handset?.targets ?? []).map((target): FileOffer => {
    const wish = namedWish(
      FAMILIES.find((family) => family.targets.includes(target)),
      wishes,
    );
    return { target, mediaType: wish?.quality ? wish.spelling : undefined, chosenBy: 'handset' };
  });
  const accepted = offersByAccept(wishes, sourceFormat).filter(
    ({ target, chosenBy }) => !handset || (chosenBy === 'accept' && !handset.targets.includes(target)),
  );
  return [...listed, ...accepted];
}
