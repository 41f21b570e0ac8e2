import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { AudioFormat, TargetName } from '#media';
import type { Rendition } from '#platform';
import { Access } from '../access/access.js';
import { Derivations, type Derived, type Waiter } from '../derivations/derivations.js';
import { EngineVersion } from '../derivations/engine-version.js';
import { extensionOf, fileNameFor, holdsArtwork, typeOfOriginal } from '../derivations/file-types.js';
import type { AudioOptions, Fitting, Recipe, StoredProduct } from '../derivations/recipes.js';
import { Refusal, type Failure } from '../refusal.js';
import { canonicalJson } from '../storable.js';
import { previewRecipe, recipeNamed } from './rendition-recipes.js';
import { restrictsCopying, sourceOf, stemOf, type ToneWithRenditions } from './tone-record.js';
import { PREVIEW_PREFIX } from './tone-view.js';

/** A stored file, ready to be sent. */
export type Download = Derived & { fileName: string; otherNames?: string[] };

/** With names to fall back on for a handset that cannot spell the first. */
function namesOf(tone: ToneWithRenditions, stem: string, extension: string): Pick<Download, 'fileName' | 'otherNames'> {
  const otherNames = [tone.fileName && stemOf(tone.fileName), tone.sku].flatMap((name) => name || []);
  return { fileName: fileNameFor(stem, extension), otherNames };
}

function nameOf(tone: ToneWithRenditions): string {
  return tone.title ?? (tone.fileName ? stemOf(tone.fileName) : (tone.sku ?? ''));
}

/** Gives the file its names also while it is unfinished. */
export function withNames({ gone, onGrowth }: Waiter, names: Pick<Download, 'fileName' | 'otherNames'>): Waiter {
  return { gone, onGrowth: onGrowth && ((unfinished) => onGrowth({ ...unfinished, ...names })) };
}

/** After an edit, a request waits this long for the new text before it is given the old. */
const PATIENCE_MS = 2000;

function productOf({ sha256, bytes, mediaType, report }: Rendition): StoredProduct {
  return { sha256, bytes, mediaType, report } as StoredProduct;
}

function newOrElse(making: Promise<Derived>, old: StoredProduct): Promise<Derived> {
  return Promise.race([making.catch(() => old), sleep(PATIENCE_MS, old, { ref: false })]);
}

/** A tone's files. Those with default options are kept with the tone; any other is cached like a one-off result. */
@Injectable()
export class Renditions {
  constructor(
    private readonly access: Access,
    private readonly derivations: Derivations,
    private readonly engine: EngineVersion,
  ) {}

  async file(
    tenantId: string,
    tone: ToneWithRenditions,
    target: TargetName | 'original',
    fitting: Fitting = {},
    waiter?: Waiter,
  ): Promise<Download> {
    if (target !== 'original')
      return this.derive(tenantId, tone, { kind: 'convert', options: { ...fitting, to: target } }, waiter, target);
    const { extension, mediaType } = typeOfOriginal(tone.format, tone.variant);
    const stem = tone.fileName ? stemOf(tone.fileName) : nameOf(tone);
    return { sha256: tone.sha256, bytes: tone.bytes, mediaType, report: {}, ...namesOf(tone, stem, extension) };
  }

  preview(
    tenantId: string,
    tone: ToneWithRenditions,
    format: AudioFormat,
    options?: AudioOptions,
    waiter?: Waiter,
  ): Promise<Download> {
    return this.derive(tenantId, tone, previewRecipe(format, options), waiter, PREVIEW_PREFIX + format);
  }

  /** For the metrics, where a caller answers from its own memory. */
  countRememberedPreview(): void {
    this.derivations.count({ kind: 'render' }, 'hit');
  }

  /** Any result of a tone. `name` is the rendition that the recipe makes when its options are the defaults. */
  async derive(
    tenantId: string,
    tone: ToneWithRenditions,
    recipe: Recipe,
    waiter: Waiter = {},
    name?: string,
  ): Promise<Download> {
    if (tone.error && recipe.kind !== 'inspect' && recipe.kind !== 'validate') {
      throw new Refusal('tone-rejected', `The tone was rejected: ${tone.error.message}`);
    }
    const names = namesOf(tone, nameOf(tone), extensionOf(recipe));
    const enforceRights = recipe.kind === 'convert' && (await this.mustEnforceRights(tenantId, tone));
    const isKept = name !== undefined && !enforceRights && canonicalJson(recipe) === canonicalJson(recipeNamed(name));
    const stored = isKept && this.stored(tone, name);
    if (stored) {
      this.derivations.count(recipe, 'hit');
      return { ...stored, ...names };
    }
    const { cover, ...plain } = sourceOf(tone);
    const source = { ...plain, ...(holdsArtwork(recipe) && { cover }), ...(enforceRights && { enforceRights }) };
    const keepAs = isKept && tone.status === 'ready' ? { toneId: tone.id, revision: tone.revision, name } : undefined;
    const old = isKept && tone.renditions.find((each) => each.name === name && each.stale && each.sha256);
    const making = this.derivations.make(tenantId, { source, recipe, keepAs }, [], old ? {} : withNames(waiter, names));
    return { ...(await (old ? newOrElse(making, productOf(old)) : making)), ...names };
  }

  /** Undefined for a rendition that is missing, stale or by an older engine, or whose making met a passing fault. */
  private stored(tone: ToneWithRenditions, name: string): StoredProduct | undefined {
    const rendition = tone.renditions.find((each) => each.name === name);
    if (!rendition || rendition.stale || rendition.engine !== this.engine.value) return undefined;
    if (rendition.sha256) return productOf(rendition);
    const error = rendition.error as Failure;
    if (error.code.startsWith('job-') || error.code === 'copy-restricted' || error.code === 'missing-ffmpeg')
      return undefined;
    throw Refusal.from(error);
  }

  /** The rights of a tone that is still processing are not known, so the worker has to look. */
  private async mustEnforceRights(tenantId: string, tone: ToneWithRenditions): Promise<boolean> {
    if (tone.status === 'ready' && !restrictsCopying(tone.rights)) return false;
    return (await this.access.tenant(tenantId)).copyRestrictions === 'enforce';
  }
}
