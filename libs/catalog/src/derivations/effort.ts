import { TARGET_INFO } from '#media';
import type { Effort } from '#platform';
import type { Recipe } from './recipes.js';

const LONGEST_MEDIUM_SECONDS = 60;
const LARGEST_LIGHT_BYTES = 2 ** 18;
const LARGEST_MEDIUM_BYTES = 2 ** 21;

function effortOfRecipe({ kind, options }: Recipe): Effort {
  if (kind === 'render' || kind === 'peaks') {
    const isShort = options.duration === undefined ? options.excerpt : options.duration <= LONGEST_MEDIUM_SECONDS;
    return isShort ? 'medium' : 'heavy';
  }
  if (kind === 'convert' && options.embedBank) return 'heavy';
  return kind === 'convert' && (TARGET_INFO[options.to].rendered || options.fidelity || options.maxBytes)
    ? 'medium'
    : 'light';
}

/** A guess from the request alone, since the API opens no file. A wrong one costs only the tenant's own other work. */
export function effortOf(recipe: Recipe, sourceBytes: number): Effort {
  const effort = effortOfRecipe(recipe);
  if (sourceBytes > LARGEST_MEDIUM_BYTES) return 'heavy';
  return sourceBytes > LARGEST_LIGHT_BYTES && effort === 'light' ? 'medium' : effort;
}
