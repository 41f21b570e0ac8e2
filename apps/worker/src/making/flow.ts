// Results that are made piece by piece, so that no thread holds a long one whole.
import type { Product } from '#catalog';
import type { AudioStream } from '#render';

/** What is known of a result before its end. */
export interface Heading extends Omit<Product, 'bytes'> {
  /** Its start is of use before the rest is there. */
  isPlayable: boolean;
}

export interface Piece {
  bytes: Uint8Array;
  /** A guess at the size of the whole. */
  expectedBytes: number;
}

export type HeadedPiece = Piece & { heading: Heading };

export interface Flow {
  heading: Heading;
  pieces: AsyncIterable<Piece> | Iterable<Piece>;
  /** The whole report, once the last piece has been taken. */
  report(): object;
}

/** Audio that is shorter is whole about as soon as its start could be sent. */
const SHORTEST_PLAYABLE_MS = 8000;

/** A second, and what an encoder may still hold back of it. Each piece is as long as all before, so playing keeps behind. */
const FIRST_PIECE_MS = 1600;
const LARGEST_PIECE_BYTES = 2 ** 20;
const ITEMS_AT_ONCE = 4096;

export const JSON_TYPE = 'application/json; charset=utf-8';

/** Not `Buffer.concat`, whose small results lie in a pool that cannot be handed to another thread. */
export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function wholeFlow({ bytes, mediaType, report }: Product): Flow {
  const pieces = [{ bytes, expectedBytes: bytes.length }];
  return { heading: { mediaType, report: {}, isPlayable: false }, pieces, report: () => report };
}

async function* piecesOf(audio: AudioStream, progress: (fraction: number) => void): AsyncGenerator<Piece> {
  const held: Uint8Array[] = [];
  let [headerBytes, madeBytes, sentBytes] = [0, 0, 0];
  let dueAt = FIRST_PIECE_MS / audio.info.durationMs;
  for await (const bytes of audio) {
    progress(audio.progress);
    held.push(bytes);
    headerBytes ||= bytes.length;
    madeBytes += bytes.length;
    const isDue = audio.progress >= dueAt || madeBytes - sentBytes >= LARGEST_PIECE_BYTES;
    if (!isDue || audio.progress === 0 || audio.progress === 1) continue;
    [dueAt, sentBytes] = [2 * audio.progress, madeBytes];
    const expectedBytes = headerBytes + Math.round((madeBytes - headerBytes) / audio.progress);
    yield { bytes: joined(held.splice(0)), expectedBytes };
  }
  yield { bytes: joined(held), expectedBytes: madeBytes };
}

export function audioFlow(audio: AudioStream, progress: (fraction: number) => void): Flow {
  const { mediaType, format: _format, ...report } = audio.info;
  return {
    heading: { mediaType, report, isPlayable: report.durationMs >= SHORTEST_PLAYABLE_MS },
    pieces: piecesOf(audio, progress),
    report() {
      const { mediaType: _mediaType, format: _same, ...whole } = audio.summary();
      return whole;
    },
  };
}

function* jsonTexts(fields: object, lists: Record<string, Iterable<unknown>>): Generator<string> {
  yield JSON.stringify(fields).slice(0, -1);
  for (const [name, items] of Object.entries(lists)) {
    yield `,${JSON.stringify(name)}:[`;
    const batch: unknown[] = [];
    for (const item of items) {
      if (batch.length === ITEMS_AT_ONCE) yield `${JSON.stringify(batch.splice(0)).slice(1, -1)},`;
      batch.push(item);
    }
    yield JSON.stringify(batch).slice(1);
  }
  yield '}';
}

function* encoded(texts: Iterable<string>): Generator<Piece> {
  let [held, expectedBytes] = ['', 0];
  const take = (): Piece => {
    const bytes = new TextEncoder().encode(held);
    held = '';
    return { bytes, expectedBytes: (expectedBytes += bytes.length) };
  };
  for (const text of texts) {
    held += text;
    if (held.length >= LARGEST_PIECE_BYTES) yield take();
  }
  yield take();
}

/** One JSON object: `fields`, of which there must be some, and then lists that may be too long to hold. */
export function jsonFlow(fields: object, lists: Record<string, Iterable<unknown>>): Flow {
  return {
    heading: { mediaType: JSON_TYPE, report: {}, isPlayable: false },
    pieces: encoded(jsonTexts(fields, lists)),
    report: () => ({}),
  };
}
