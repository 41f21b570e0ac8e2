// What a file of an archive may be, going by its name. What it is, is judged by content when it is ingested.
import { extensionsWhere, holdsMusic, XF_EXTENSIONS } from '#media';

function endingIn(...extensions: (readonly string[])[]): RegExp {
  return new RegExp(`\\.(${extensions.flat().join('|')})$`, 'i');
}

export const TONE_FILE = endingIn(extensionsWhere(holdsMusic));

/** Files that only accompany a tone, unless a row names them or nothing refers to them. */
export const SIDE_FILE = endingIn(
  XF_EXTENSIONS,
  extensionsWhere((format) => format.sideFile),
);

/** XF keeps its header and lyrics in files named like the song, and players load a bank named like it. */
export const COMPANION = endingIn(
  XF_EXTENSIONS,
  extensionsWhere((format) => format.kind === 'bank'),
);
export const HAS_COMPANIONS = endingIn(extensionsWhere((format) => format.hasCompanions));

export const CANNOT_REFER = endingIn(
  XF_EXTENSIONS,
  extensionsWhere((format) => !format.refersTo),
);

/** An archive with none of these has nothing to refer to. */
export const IN_A_REFERENCE = endingIn(extensionsWhere((format) => format.sideFile ?? format.refersTo === 'any file'));

/** Finds the extensions of files that can be referred to, anywhere in a text. */
export const REFERABLE_EXTENSION = new RegExp(
  `\\.(${extensionsWhere((format) => format.sideFile ?? format.refersTo).join('|')})`,
  'gi',
);

// prettier-ignore
const PAPERWORK = [
  'jpg', 'jpeg', 'png', 'gif', 'webp', 'tif', 'tiff', 'bmp', 'svg', 'psd', 'heic', 'ico', 'pdf', 'doc', 'docx', 'odt', 'rtf',
  'ppt', 'pptx', 'txt', 'md', 'nfo', 'diz', 'log', 'htm', 'html', 'url', 'eml', 'csv', 'tsv', 'xls', 'xlsx', 'xlsm', 'ods',
  'json', 'xml', 'xsd', 'md5', 'sha1', 'sha256', 'sfv', 'm3u', 'cue', 'lrc', 'complete', 'done',
  'yaml', 'yml', 'toml', 'ini', 'plist', 'jsonl', 'ndjson', 'numbers', 'pages', 'xlsb', 'msg', 'sig', 'asc', 'avif', 'ai', 'eps',
];

/** Pictures and documents, which come with a delivery. */
export const NOT_A_TONE = new RegExp(`${endingIn(PAPERWORK).source}|(^|/)(readme|licen[cs]e|copying|\\w+sums)$`, 'i');
