import type Iconv from 'iconv-lite';

/** Loads a package on first use, so that a file of ASCII or UTF-8 text never pays for it. */
function lazyPackage<Package>(name: string): () => Package {
  let loaded: Package | undefined;
  return () => (loaded ??= process.getBuiltinModule('module').createRequire(import.meta.url)(name) as Package);
}

export const iconv = lazyPackage<typeof Iconv>('iconv-lite');
