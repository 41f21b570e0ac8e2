import { clip, fold } from '../indexing/folding.js';
import { EVERYWHERE, type Searchable, searchVector, wordsOf } from '../indexing/terms.js';
import { stemOf, type ToneRecord } from './tone-record.js';

const LONGEST_SORT_KEY = 100;
const LONGEST_SEARCHED_TEXT = 300;
const OPENING_FIGURES = 4;
const SMALLEST_FIGURES = 12;

function searchableOf(tone: ToneRecord): Searchable {
  const { title, artist, composer, lyricist, arranger, genre, language, isrc, format, sku, tags, territories } = tone;
  const { label, album, upc, versionTitle, provider, explicit } = tone;
  const file = tone.fileName && stemOf(tone.fileName);
  const present = (texts: (string | null)[]): string[] =>
    texts.flatMap((text) => (text ? clip(text, LONGEST_SEARCHED_TEXT) : []));
  return {
    names: present([title, artist, sku, isrc, upc, tone.fileName?.replace(/^.*[/\\]/s, '') ?? null]),
    texts: present([
      title,
      artist,
      sku,
      composer,
      lyricist,
      arranger,
      genre,
      file,
      label,
      album,
      versionTitle,
      ...tags,
    ]),
    facets: {
      artist: [artist],
      genre: [genre],
      language: [language],
      isrc: [isrc],
      format: [format],
      label: [label],
      album: [album],
      upc: [upc],
      versionTitle: [versionTitle],
      provider: [provider],
      explicit: [explicit ? 'true' : null],
      tag: tags,
      territory: territories.length > 0 ? territories : [EVERYWHERE],
    },
  };
}

/** The opening, which an excerpt shares, and the smallest hashes, which are a fair sample of the rest (min-hash). */
function sketchOf(fingerprint: number[]): number[] {
  const smallest = fingerprint.toSorted((a, b) => a - b).slice(0, SMALLEST_FIGURES);
  return [...new Set([...fingerprint.slice(0, OPENING_FIGURES), ...smallest])];
}

export interface ToneIndexing {
  columns: { search: string; sortTitle: string; sortArtist: string; sketch: number[]; artworkSha256: string | null };
  words: string[];
}

/** What the indexes hold of a tone. */
export function indexTone(tone: ToneRecord): ToneIndexing {
  const searchable = searchableOf(tone);
  const sortKey = (text: string): string => clip(fold(text), LONGEST_SORT_KEY);
  return {
    columns: {
      search: searchVector(searchable),
      sortTitle: sortKey(tone.title ?? stemOf(tone.fileName ?? '')),
      sortArtist: sortKey(tone.artist ?? ''),
      sketch: sketchOf(tone.fingerprint),
      artworkSha256: tone.artwork?.sha256 ?? null,
    },
    words: wordsOf(searchable),
  };
}
