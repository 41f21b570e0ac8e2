import { Injectable } from '@nestjs/common';
import { type Examination, Objects, type Product, type Recipe, type Source } from '#catalog';
import { ObjectMissingError, Settings } from '#platform';
import { type PartTaker, type TaskOwner, threadModule, ThreadPool } from '../threads/index.js';
import type { HeadedPiece } from './flow.js';
import { withLocalCopy } from './local-copy.js';
import type { LoadedSource } from './opening.js';

const TASKS = threadModule('engine');

/** A lost picture must not cost a tone its sound. */
function withoutArtwork(error: unknown): 'own' {
  if (error instanceof ObjectMissingError) return 'own';
  throw error;
}

/** The formats, the transcoder and the renderer, as seen from the worker's main thread. */
@Injectable()
export class Engine {
  constructor(
    private readonly settings: Settings,
    private readonly objects: Objects,
    private readonly pool: ThreadPool,
  ) {}

  /** `atHand` has contents by hash that need not be in the store. */
  async load(
    { sha256, bytes, sideFiles, cover, ...rest }: Source,
    atHand?: ReadonlyMap<string, Uint8Array>,
  ): Promise<LoadedSource> {
    const { maxFileBytes, maxRecordingBytes, maxRecordingSeconds, maxUnpackedBytes, maxEvents, maxNesting } =
      this.settings;
    const read = async (file: { sha256: string }): Promise<Uint8Array> =>
      atHand?.get(file.sha256) ?? this.objects.read(file.sha256);
    const staysStored = bytes !== undefined && bytes > maxFileBytes && !atHand?.has(sha256);
    const [content, sides] = await Promise.all([
      staysStored ? { sha256, length: bytes } : read({ sha256 }),
      Promise.all(sideFiles.map(read)),
    ]);
    return {
      ...rest,
      content,
      sideFiles: sideFiles.map(({ name }, index) => ({ name, bytes: sides[index] })),
      cover: typeof cover === 'object' ? await read(cover).catch(withoutArtwork) : cover,
      maxArtworkPixels: this.settings.maxArtworkPixels,
      memoryBytes: this.settings.jobMemoryBytes,
      limits: { maxFileBytes, maxRecordingBytes, maxRecordingSeconds, maxUnpackedBytes, maxEvents, maxNesting },
      maxRenderSeconds: this.settings.maxRenderSeconds,
    };
  }

  examine(loaded: LoadedSource, owner: TaskOwner): Promise<Examination> {
    return this.readable(loaded, (source) => this.pool.run({ module: TASKS, name: 'examine', input: source }, owner));
  }

  make(loaded: LoadedSource, recipe: Recipe, owner: TaskOwner): Promise<Product> {
    return this.readable(loaded, (source) =>
      this.pool.run({ module: TASKS, name: 'make', input: { source, recipe } }, owner),
    );
  }

  /** Hands over the products in order, until one cannot be made. */
  makeEach(loaded: LoadedSource, recipes: Recipe[], owner: TaskOwner, take: PartTaker<Product>): Promise<void> {
    return this.readable(loaded, (source) =>
      this.pool.run({ module: TASKS, name: 'makeEach', input: { source, recipes } }, owner, take),
    );
  }

  makeInPieces(
    loaded: LoadedSource,
    recipe: Recipe,
    owner: TaskOwner,
    take: PartTaker<HeadedPiece>,
  ): Promise<Omit<Product, 'bytes'>> {
    return this.readable(loaded, (source) =>
      this.pool.run({ module: TASKS, name: 'makeInPieces', input: { source, recipe } }, owner, take),
    );
  }

  /** A thread cannot wait for the store in the middle of a song, so it reads a large recording from a local file. */
  private readable<Result>(source: LoadedSource, run: (source: LoadedSource) => Promise<Result>): Promise<Result> {
    const { content } = source;
    if (!('sha256' in content)) return run(source);
    return withLocalCopy(
      () => this.objects.stream(content.sha256),
      ({ fd }) => run({ ...source, content: { ...content, descriptor: fd } }),
    );
  }
}
