import { create as contentDisposition } from 'content-disposition';

const LONGEST_PLAIN_STEM = 100;

/** Undefined if most of its letters would go. An old handset cannot save a name with a question mark in it. */
function inAscii(name: string): string | undefined {
  const bare = name.normalize('NFKD').replace(/\p{M}/gu, '');
  const count = (pattern: RegExp): number => bare.match(pattern)?.length ?? 0;
  const isRecognisable = /[a-z\d]/i.test(bare) && count(/[a-z]/gi) * 2 >= count(/\p{L}/gu);
  return isRecognisable ? bare.replace(/[^\w .,()'&+-]+/g, '_').replace(/^[ .]+/, '') : undefined;
}

/** Old handsets read only the plain `filename`, which has to tell one download from the next all the same. */
export function dispositionOf(fileName: string, id: string, otherNames: string[] = []): string {
  const dot = fileName.lastIndexOf('.');
  const [stem, extension] = dot > 0 ? [fileName.slice(0, dot), fileName.slice(dot)] : [fileName, ''];
  const plain = [stem, ...otherNames].map(inAscii).find(Boolean) ?? `tone-${id.slice(0, 8)}`;
  return contentDisposition(fileName, { type: 'inline', fallback: plain.slice(0, LONGEST_PLAIN_STEM) + extension });
}
