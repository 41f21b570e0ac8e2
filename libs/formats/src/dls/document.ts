import { findList, findLists, isList, type RiffChunk, type RiffFile, type RiffList } from '../riff/chunks.js';

/** A DLS file: its lists and chunks in their order, unknown ones too. chunks.ts decodes and builds the known ones. */
export type DlsDocument = RiffFile;

/** Mobile DLS banks, as General MIDI 2 numbers them. */
export const MELODIC_BANK_MSB = 0x79;
export const DRUM_BANK_MSB = 0x78;

export function instrumentLists({ root }: DlsDocument): RiffList[] {
  return findLists(findList(root, 'lins'), 'ins ');
}

export function regionLists(instrument: RiffList): RiffList[] {
  return findLists(findList(instrument, 'lrgn'), 'rgn ', 'rgn2');
}

export function waveLists({ root }: DlsDocument): RiffList[] {
  return findLists(findList(root, 'wvpl'), 'wave', 'WAVE');
}

/** The articulations of an instrument or a region, Level 1 first, so that Level 2 overrides it. */
export function articulationLists(owner: RiffList): RiffList[] {
  return [...findLists(owner, 'lart'), ...findLists(owner, 'lar2')];
}

export function connectionChunks(articulation: RiffList): RiffChunk[] {
  return articulation.children.filter((node): node is RiffChunk => !isList(node) && /^art[12]$/.test(node.id));
}

/** 2 if any list is one that only Level 2 has. Mobile DLS is Level 2 in this sense. */
export function dlsLevel(document: DlsDocument): 1 | 2 {
  const usesLevel2 = (list: RiffList): boolean =>
    list.type === 'rgn2' || list.type === 'lar2' || list.children.some((node) => isList(node) && usesLevel2(node));
  return instrumentLists(document).some(usesLevel2) ? 2 : 1;
}
