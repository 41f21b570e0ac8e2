// Bundlers take this file for default-bank.ts, by the `browser` field of package.json.
import type * as InNode from './default-bank.js';

/** A page has no bank on disk, so General MIDI plays on the FM set. */
export const defaultBank: typeof InNode.defaultBank = () => Promise.resolve(undefined);
