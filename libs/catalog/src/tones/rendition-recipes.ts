import { type AudioFormat, isTargetName } from '#media';
import type { AudioOptions, Recipe } from '../derivations/recipes.js';
import { PREVIEW_PREFIX } from './tone-view.js';

export function previewRecipe(format: AudioFormat, options: AudioOptions = {}): Recipe {
  return { kind: 'render', options: { ...options, excerpt: options.excerpt ?? true, format } };
}

/** How the rendition of this name is made. */
export function recipeNamed(name: string): Recipe {
  if (isTargetName(name)) return { kind: 'convert', options: { to: name } };
  return previewRecipe(name.slice(PREVIEW_PREFIX.length) as AudioFormat);
}
