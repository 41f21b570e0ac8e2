/** `<name>content</name>`, or nothing without content. */
export function tag(name: string, ...content: (string | undefined)[]): string {
  return content.some(Boolean) ? `<${name}>${content.join('')}</${name.split(' ')[0]}>` : '';
}

export interface Deal {
  territories?: string[];
  use?: string;
  start?: string;
  end?: string;
  /** Further elements of the deal's terms. */
  more?: string;
}

export interface Recording {
  isrc: string;
  title?: string;
  files?: { name: string; md5?: string; more?: string }[];
  /** Of a track release of its own. */
  deals?: Deal[];
}

export interface Message {
  version?: string;
  sentAt?: string;
  upc?: string;
  recordings: Recording[];
  cover?: { name: string; md5?: string };
  deals?: Deal[];
}

function envelope(name: string, version: string, sentAt: string, body: string): string {
  const header =
    tag('MessageSender', tag('PartyId', 'PADPIDA1')) + tag('MessageCreatedDateTime', `${sentAt}T00:00:00Z`);
  const root = `ern:${name} xmlns:ern="http://ddex.net/xml/ern/${version}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${tag(root, tag('MessageHeader', header), body)}`;
}

function dealsOf(reference: string, deals: Deal[] = [], isOld: boolean): string {
  const terms = deals.map(({ territories = ['Worldwide'], use = 'UseAsRingtone', start = '2020-01-01', end, more }) => {
    const usage = isOld ? tag('Usage', tag('UseType', use)) : tag('UseType', use);
    const period = tag('ValidityPeriod', tag('StartDate', start), tag('EndDate', end));
    return tag('Deal', tag('DealTerms', usage, ...territories.map((code) => tag('TerritoryCode', code)), period, more));
  });
  return terms.length > 0 ? tag('ReleaseDeal', tag('DealReleaseReference', reference), ...terms) : '';
}

function fileOf({ name, md5 }: { name: string; md5?: string }, isOld: boolean): string {
  const hash = isOld
    ? tag('HashSum', md5) + tag('HashSumAlgorithmType', 'MD5')
    : tag('Algorithm', 'MD5') + tag('HashSumValue', md5);
  return tag('File', tag(isOld ? 'FileName' : 'URI', name), md5 && tag('HashSum', hash));
}

function recordingOf({ isrc, title = 'Bells', files = [] }: Recording, reference: string, isOld: boolean): string {
  const technical = (name: string): string[] => files.map((file) => tag(name, file.more, fileOf(file, isOld)));
  const named = (name: string): string => tag('PartyName', tag('FullName', name));
  const titles = tag('TitleText', title) + tag('SubTitle', 'Chorus');
  const common = tag('ParentalWarningType', 'Explicit');
  if (!isOld) {
    return tag(
      'SoundRecording',
      tag('ResourceReference', reference),
      tag('ResourceId', tag('ISRC', isrc)),
      tag('DisplayTitle', titles),
      tag('DisplayArtist', tag('ArtistPartyReference', 'PAnna')),
      tag('Contributor', tag('ContributorPartyReference', 'PBob'), tag('Role', 'Composer')),
      common,
      ...technical('TechnicalDetails'),
    );
  }
  const details = tag(
    'MidiDetailsByTerritory',
    tag('DisplayArtist', named('Anna')),
    tag('IndirectResourceContributor', named('Bob'), tag('IndirectResourceContributorRole', 'Composer')),
    tag('LabelName', 'Acme'),
    common,
    ...technical('TechnicalMidiDetails'),
  );
  return tag(
    'MIDI',
    tag('MidiId', tag('ISRC', isrc)),
    tag('ResourceReference', reference),
    tag('ReferenceTitle', titles),
    details,
  );
}

/** A NewReleaseMessage. Version 3 gets MIDI resources, and version 4 sound recordings. */
export function newRelease(message: Message): string {
  const { version = '43', sentAt = '2026-01-01', upc = '012345678905', recordings, cover, deals = [{}] } = message;
  const isOld = version.startsWith('3');
  const parties = ['Anna', 'Bob', 'Acme'].map((name) =>
    tag('Party', tag('PartyReference', `P${name}`), tag('PartyName', tag('FullName', name))),
  );
  const image = cover && tag('Image', tag('Type', 'FrontCoverImage'), tag('TechnicalDetails', fileOf(cover, isOld)));
  const member = (at: number): string => tag('ReleaseResourceReference', `A${at}`);
  const album = tag(
    'Release',
    tag('ReleaseReference', 'Main'),
    tag('ReleaseId', tag('ICPN', upc)),
    tag(isOld ? 'ReferenceTitle' : 'DisplayTitle', tag('TitleText', 'Towers')),
    isOld ? '' : tag('ReleaseLabelReference', 'PAcme'),
    tag('Genre', tag('GenreText', 'Pop')),
    tag('ResourceGroup', ...recordings.map((_, at) => tag('ResourceGroupContentItem', member(at)))),
  );
  const tracks = recordings.map((_, at) =>
    tag(isOld ? 'Release' : 'TrackRelease', tag('ReleaseReference', `R${at}`), member(at)),
  );
  const body = [
    isOld ? '' : tag('PartyList', ...parties),
    tag('ResourceList', ...recordings.map((recording, at) => recordingOf(recording, `A${at}`, isOld)), image),
    tag('ReleaseList', album, ...tracks),
    tag(
      'DealList',
      dealsOf('Main', deals, isOld),
      ...recordings.map((each, at) => dealsOf(`R${at}`, each.deals, isOld)),
    ),
  ];
  return envelope('NewReleaseMessage', version, sentAt, body.join(''));
}

export function purge(sentAt: string, upc = '012345678905'): string {
  return envelope('PurgeReleaseMessage', '382', sentAt, tag('PurgedRelease', tag('ReleaseId', tag('ICPN', upc))));
}

/** One grey pixel. */
export const COVER = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==',
  'base64',
);
