// Bundlers take this file for libraries.ts, by the `browser` field of package.json.
import * as chardetPackage from 'chardet';
import iconvPackage from 'iconv-lite';
import type * as InNode from './libraries.js';

export const iconv: typeof InNode.iconv = () => iconvPackage;
export const chardet: typeof InNode.chardet = () => chardetPackage;
