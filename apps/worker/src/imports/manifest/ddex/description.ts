import type { ToneFields } from '#catalog';
import { readLanguage } from '../values/places.js';
import { all, type Element, text, textOf, texts, usualFirst, withDetails } from './elements.js';

/** The `PartyList` of version 4, by reference. Version 3 names each party in place. */
export type Parties = ReadonlyMap<string | undefined, Element>;

const ROLES = {
  composer: /^(Composer|ComposerLyricist|Songwriter|Writer)$/,
  lyricist: /^(Lyricist|ComposerLyricist|Author|Librettist)$/,
  arranger: /Arranger$/,
};
const EXPLICIT: Record<string, boolean | undefined> = {
  Explicit: true,
  NotExplicit: false,
  ExplicitContentEdited: false,
};

function nameOf(element: Element, parties: Parties): string | undefined {
  const reference = text(element, 'ArtistPartyReference', 'ContributorPartyReference') ?? textOf(element);
  return text(usualFirst(all([element, parties.get(reference) ?? ''], 'PartyName')), 'FullName');
}

/** The first of the holders that has any of these children gives them all. */
function firstHolding(holders: Element[], ...names: string[]): Element[] {
  return holders.map((holder) => all(holder, ...names)).find((found) => found.length > 0) ?? [];
}

function listOf(names: (string | undefined)[]): string | null {
  return [...new Set(names.filter(Boolean))].join(', ') || null;
}

function titlesOf(holders: Element[]): Element[] {
  const titles = all(holders, 'Title');
  const shown = titles.filter((title) => text(title, 'TitleType') === 'DisplayTitle');
  const displayed = usualFirst(all(holders, 'DisplayTitle'));
  return [...displayed, ...shown, ...all(holders, 'ReferenceTitle'), ...titles];
}

function titleOf(holders: Element[]): string | null {
  return text(titlesOf(holders), 'TitleText') ?? text(holders, 'DisplayTitleText') ?? null;
}

/** A lone artist's own name is surer than the line typed for display, which alone knows how to join several. */
function artistOf(holders: Element[], parties: Parties): string | null {
  const names = firstHolding(holders, 'DisplayArtist').map((artist) => nameOf(artist, parties));
  const line = usualFirst(all(holders, 'DisplayArtistName')).map(textOf).find(Boolean);
  const isMistyped = names.length === 1 && names[0]?.replace(/\s/g, '') === line?.replace(/\s/g, '');
  return (isMistyped ? undefined : line) ?? listOf(names);
}

/** Titles and artists in further scripts, as `Title (ja-Jpan)`. */
function otherScripts(holders: Element[], { title, artist }: ToneFields): Record<string, string> {
  const given = [
    ...titlesOf(holders).map((element) => ({ label: 'Title', element, value: text(element, 'TitleText') })),
    ...all(holders, 'DisplayArtistName').map((element) => ({ label: 'Artist', element, value: textOf(element) })),
  ];
  return Object.fromEntries(
    given.toReversed().flatMap(({ label, element, value }) => {
      const script = text(element, 'LanguageAndScriptCode');
      return script && value && value !== title && value !== artist ? [[`${label} (${script})`, value]] : [];
    }),
  );
}

function creditsOf(holders: Element[], parties: Parties): ToneFields {
  const credits = firstHolding(holders, 'Contributor', 'ResourceContributor', 'IndirectResourceContributor').map(
    (contributor) => ({
      name: nameOf(contributor, parties),
      roles: texts(contributor, 'Role', 'Role/Value', 'ResourceContributorRole', 'IndirectResourceContributorRole'),
    }),
  );
  const inRole = (role: RegExp): string | null =>
    listOf(credits.filter(({ roles }) => roles.some((each) => role.test(each))).map(({ name }) => name));
  const everyone = credits.map(({ name, roles }) => name && (roles.length > 0 ? `${name} (${roles.join('/')})` : name));
  return {
    composer: inRole(ROLES.composer),
    lyricist: inRole(ROLES.lyricist),
    arranger: inRole(ROLES.arranger),
    custom: { Contributors: listOf(everyone) },
  };
}

function labelOf(holders: Element[], parties: Parties): string | null {
  const reference = usualFirst(firstHolding(holders, 'ReleaseLabelReference')).at(0);
  return text(holders, 'LabelName') ?? (reference && nameOf(reference, parties)) ?? null;
}

/** What a message says of a recording, or else of the releases that it is on, of which `main` is the product. */
export function describe(recording: Element, releases: Element[], main: Element, parties: Parties): ToneFields {
  const own = withDetails(recording);
  const holders = [...own, ...[...releases, main].flatMap(withDetails)];
  const language = text(own, 'LanguageOfPerformance');
  const names = { title: titleOf(own), artist: artistOf(own, parties) ?? artistOf(holders, parties) };
  const credits = creditsOf(own, parties);
  const scripts = otherScripts(own, names);
  return {
    ...names,
    ...credits,
    // Tags are searched, and custom fields are not.
    tags: Object.keys(scripts).length > 0 ? Object.values(scripts).filter((name) => name.length <= 200) : undefined,
    versionTitle: text(titlesOf(own), 'SubTitle') ?? null,
    album: titleOf(withDetails(main)),
    upc: text(main, 'ReleaseId/ICPN') ?? null,
    label: labelOf(holders, parties),
    genre: text(holders, 'Genre/GenreText', 'DisplayGenre/GenreText') ?? null,
    language: language === undefined ? null : readLanguage(language),
    copyright: text(holders, 'CLine/CLineText', 'PLine/PLineText') ?? null,
    explicit: EXPLICIT[text(holders, 'ParentalWarningType') ?? ''] ?? null,
    custom: { ...credits.custom, ...scripts, 'P Line': text(holders, 'PLine/PLineText') ?? null },
  };
}
