// The engine's work, as tasks for the thread pool.
import { workerData } from 'node:worker_threads';
import type { AudioOptions, Examination, Product, Recipe, RecipeKind, RecipeOptions } from '#catalog';
import { CarillonError, describeFile, isRestricted, longListsOf, type ParsedFile, type SoundBank } from '#formats';
import { type AudioFormat, TARGET_INFO } from '#media';
import { type AudioStream, editSong, streamAudio } from '#render';
import { openSharedBank, type SharedBank } from '#render/node';
import { LYRIC_MEDIA_TYPES, lyricSheet } from '#render/pictures';
import { convert, melodyFingerprint, validate } from '#transcode';
import type { TaskContext, ThreadData } from '../threads/task.js';
import { coverFor, makeArtwork } from './covers.js';
import { audioFlow, type Flow, type HeadedPiece, joined, JSON_TYPE, jsonFlow, wholeFlow } from './flow.js';
import { type LoadedSource, objectionTo, open, readOptionsOf } from './opening.js';
import { assertRoomToConvert, hasRoomForNotes } from './room-to-convert.js';

interface Material extends TaskContext {
  file: ParsedFile;
  source: LoadedSource;
  /** Someone may be waiting for the first piece. */
  isStreamed: boolean;
}

interface Order {
  source: LoadedSource;
  recipe: Recipe;
}

type Made = Product | Flow;

/** All but artwork is made of a song. */
type SongKind = Exclude<RecipeKind, 'artwork'>;

type Maker<Kind extends SongKind> = (options: RecipeOptions[Kind], material: Material) => Made | Promise<Made>;

let openedBank: SoundBank | undefined;

function bank(): SoundBank {
  return (openedBank ??= openSharedBank((workerData as ThreadData).shared as SharedBank));
}

function text(content: string, mediaType: string): Product {
  return { bytes: new TextEncoder().encode(content), mediaType, report: {} };
}

function json(value: unknown): Product {
  return text(JSON.stringify(value), JSON_TYPE);
}

function png(bytes: Uint8Array): Product {
  return { bytes: new Uint8Array(bytes), mediaType: 'image/png', report: {} };
}

async function play(
  options: AudioOptions,
  format: AudioFormat,
  { file, source, isStreamed }: Material,
): Promise<AudioStream> {
  // ffmpeg is faster, but slower to start than the first second of an excerpt is to make.
  const startsSoon = isStreamed && format === 'mp3' && (options.excerpt ?? options.duration) !== undefined;
  const tags = source.metadata;
  return streamAudio(file.song, {
    ...options,
    format,
    tags,
    ffmpeg: !startsSoon,
    artwork: format === 'wav' ? undefined : await coverFor(file, source),
    bank: options.bank ?? bank(),
    maxDuration: source.maxRenderSeconds,
  });
}

const MAKERS: { [Kind in SongKind]: Maker<Kind> } = {
  inspect: ({ file: name, tree, ...lists }, { file }) =>
    jsonFlow({ file: name, ok: true, ...describeFile(file, { tree }) }, longListsOf(file, lists)),

  validate: ({ file: name, profile }, { file }) => json({ file: name, ...validate(file, profile) }),

  async convert({ to, ...fitting }, { file, source }) {
    if (source.enforceRights && isRestricted(file.song.rights)) {
      throw new CarillonError('copy-restricted', 'The file restricts copying, and this tenant enforces that');
    }
    assertRoomToConvert(file, to, fitting, source.memoryBytes);
    const options = {
      ...readOptionsOf(source),
      ...fitting,
      metadata: source.metadata,
      artwork: TARGET_INFO[to].holdsArtwork ? await coverFor(file, source) : undefined,
      bank: () => Promise.resolve(bank()),
    };
    const { bytes, ...report } = await convert(file, to, options);
    // A copy, since these may be the source's own bytes or a view on the bank.
    return { bytes: new Uint8Array(bytes), mediaType: TARGET_INFO[to].mediaType, report };
  },

  render: async ({ format, ...options }, material) =>
    audioFlow(await play(options, format, material), material.progress),

  async peaks(options, material) {
    const audio = await play({ ...options, bitrate: undefined, maxBytes: undefined }, 'wav', material);

    const { waveform, startMs, durationMs, substituted } = audio.writeTo(() => material.progress(audio.progress));
    return { ...json(waveform), report: { startMs, durationMs, substituted } };
  },

  // The canvas library is large, and most threads never draw.
  frame: async (options, { file }) => png(await (await import('#render/png')).framePng(file.song, options)),

  thumbnail: async (options, { file }) => png(await (await import('#render/png')).thumbnailPng(file.song, options)),

  async lyrics({ format, start, ...edits }, { file: { song } }) {
    const isEdited = Object.values(edits).some((value) => value !== undefined);
    const sheet = isEdited
      ? lyricSheet(await editSong(song, { ...edits, start }), { format })
      : lyricSheet(song, { format, start });
    return text(sheet, LYRIC_MEDIA_TYPES[format]);
  },
};

/** Readies a new thread. */
export function warmUp(): void {
  bank();
}

/** Only a report may be made of a file that is damaged. */
function follow(recipe: Recipe, material: Material): Made | Promise<Made> {
  if (recipe.kind === 'artwork') throw new Error('Artwork is not made of a song');
  const isReport = recipe.kind === 'inspect' || recipe.kind === 'validate';
  const objection = isReport ? undefined : objectionTo(material.file, material.source);
  if (objection)
    throw Object.assign(new CarillonError(objection.code, objection.message), { offset: objection.offset });
  return (MAKERS[recipe.kind] as Maker<SongKind>)(recipe.options, material);
}

async function productOf(made: Made): Promise<Product> {
  if ('bytes' in made) return made;
  const pieces: Uint8Array[] = [];
  for await (const { bytes } of made.pieces) pieces.push(bytes);
  return { bytes: joined(pieces), mediaType: made.heading.mediaType, report: made.report() };
}

/** Follows a recipe whose result is small enough to hold. */
export async function make({ source, recipe }: Order, context: TaskContext): Promise<Product> {
  return productOf(await follow(recipe, { ...context, source, file: open(source), isStreamed: false }));
}

/** Follows several on one reading of the file, and emits each result. It ends at the first that fails. */
export async function makeEach(
  { source, recipes }: { source: LoadedSource; recipes: Recipe[] },
  context: TaskContext,
): Promise<void> {
  const material = { ...context, source, file: open(source), isStreamed: false };
  for (const recipe of recipes) await context.emit(await productOf(await follow(recipe, material)));
}

/** Follows a recipe, and emits the result piece by piece. */
export async function makeInPieces({ source, recipe }: Order, context: TaskContext): Promise<Omit<Product, 'bytes'>> {
  const made = await (recipe.kind === 'artwork'
    ? makeArtwork(source, recipe.options)
    : follow(recipe, { ...context, source, file: open(source), isStreamed: true }));
  const flow = 'bytes' in made ? wholeFlow(made) : made;
  const { heading } = flow;
  for await (const piece of flow.pieces) await context.emit({ ...piece, heading } satisfies HeadedPiece);
  return { mediaType: heading.mediaType, report: flow.report() };
}

/** What the catalog keeps of a file. */
export function examine(source: LoadedSource): Examination {
  const file = open(source);
  const { format, variant, noteCount, durationMs, polyphony, metadata, rights, diagnostics } = describeFile(file);
  // The catalog serves an upload as what its format and variant say.
  const wrapped = file.wrapper ? `${variant}+${file.wrapper.format}` : variant;
  const facts = { format, variant: wrapped, noteCount, durationMs, polyphony, metadata, rights, diagnostics };
  const fingerprint = hasRoomForNotes(file, source.memoryBytes) ? melodyFingerprint(file.song) : [];
  return { ...facts, hasCover: file.song.artwork !== undefined, fingerprint, rejection: objectionTo(file, source) };
}
