import { FormatError, type ReadOptions } from '../core/index.js';
import { parseFile } from '../parse.js';
import { detectFormat } from '../registry.js';
import { PLAIN_UTF8, storeText, TypedText } from '../tune/typed-text.js';
import { EMBEDDINGS, embeddedSpans } from './embedded.js';
import { LISTS } from './lists.js';

/** One of the tones in a file. */
export interface FoundTone {
  /** What `parseFile` takes. */
  bytes: Uint8Array;
  /** The encoding to read a list's tune in. */
  encoding?: string;
}

function isReadable(bytes: Uint8Array, options: ReadOptions): boolean {
  try {
    parseFile(bytes, options);
    return true;
  } catch (error) {
    if (error instanceof FormatError) return false;
    throw error;
  }
}

/**
 * Finds tones by content: the file itself, those in a game's pack, or the tunes of a list. A file of any format is
 * given whole unless it holds several, and a wrapper is never searched, since its restrictions would be lost.
 */
export function findTones(bytes: Uint8Array, options: ReadOptions = {}): FoundTone[] {
  const format = detectFormat(bytes);
  const whole = [{ bytes }];
  const tunesOf = format && LISTS[format.name];
  if (tunesOf) {
    const tunes = tunesOf(new TypedText(bytes, options.encoding).text)
      .map((tune) => ({ bytes: storeText(tune, PLAIN_UTF8), encoding: PLAIN_UTF8.encoding }))
      .filter((tune) => format.recognises(tune.bytes));
    return tunes.length > 1 ? tunes : whole;
  }
  if (format && !EMBEDDINGS[format.name]) return whole;
  const spans = embeddedSpans(bytes);
  if (format && spans.length < 2) return whole;
  const tones = spans.map(({ start, end }) => ({ bytes: new Uint8Array(bytes.subarray(start, end)) }));
  // A container that understates its length is one file, not two.
  return spans[0]?.start === 0 && !isReadable(tones[0].bytes, options) ? whole : tones;
}
