// Bundlers take this file for libraries.ts, by the `browser` field of package.json.
import iconvPackage from 'iconv-lite';
import type * as InNode from './libraries.js';

export const iconv: typeof InNode.iconv = () => iconvPackage;
