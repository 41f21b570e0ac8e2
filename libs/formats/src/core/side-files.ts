import type { SideFile } from './format.js';

function pathOf(name: string): string {
  return name
    .normalize('NFC')
    .replaceAll('\\', '/')
    .replace(/^(\.?\/)+/, '')
    .toLowerCase();
}

function baseNameOf(name: string): string {
  return pathOf(name).split('/').at(-1) ?? '';
}

function unescapeUrl(reference: string): string {
  try {
    return decodeURIComponent(reference);
  } catch {
    return reference;
  }
}

/** The supplied file that a path or URL names: by its whole path, or else by its last part. Nothing is ever fetched. */
export function findSideFile(files: readonly SideFile[], reference: string): SideFile | undefined {
  const spellings = [reference, unescapeUrl(reference.replace(/^file:|[#?].*$/gi, ''))];
  return (
    files.find((file) => spellings.some((spelling) => pathOf(spelling) === pathOf(file.name))) ??
    files.find((file) => spellings.some((spelling) => baseNameOf(spelling) === baseNameOf(file.name)))
  );
}
