import { posix } from 'node:path';
import type { HashSum } from '../../hash-sums.js';
import { quoted } from '../../import-error.js';
import type { NamedFile } from '../manifest-row.js';
import { all, type Element, isTrue, namesIn, text, withDetails } from './elements.js';

const HASH_BYTES: Record<string, number> = { md5: 16, sha1: 20, sha224: 28, sha256: 32, sha384: 48, sha512: 64 };
const LOSSLESS = /\b(wave?|flac|aiff?|pcm|alac)\b/i;

function hashOf(file: Element, path: string, notes: string[]): HashSum | undefined {
  const written = text(file, 'HashSum/HashSumValue', 'HashSum/HashSum');
  if (written === undefined) return undefined;
  const stated = text(file, 'HashSum/Algorithm', 'HashSum/HashSumAlgorithmType') ?? 'MD5';
  const name = stated.toLowerCase().replace(/\W/g, '');
  const isHex = /^([\da-f]{2})+$/i.test(written);
  const bytes = Buffer.from(written, isHex ? 'hex' : 'base64');
  const algorithm = name === 'sha2' ? `sha${bytes.length * 8}` : name;
  const isWellFormed = isHex || bytes.toString('base64') === written;
  if (isWellFormed && HASH_BYTES[algorithm] === bytes.length) return { algorithm, value: bytes.toString('hex') };
  const fault = Object.hasOwn(HASH_BYTES, algorithm) ? 'is malformed' : 'is of a kind that is not supported';
  notes.push(`The ${stated} hash sum of ${quoted(path)} ${fault}, and was not checked`);
  return undefined;
}

function pathOf(file: Element): string | undefined {
  const [name, folder = ''] = [text(file, 'FileName'), text(file, 'FilePath')];
  if (name !== undefined) return folder.endsWith(name) ? folder : posix.join(folder.replaceAll('\\', '/'), name);
  const uri = text(file, 'URI', 'URL');
  if (uri === undefined || !/^[a-z]+:|%[\da-f]{2}/i.test(uri)) return uri;
  // Only the archive is searched for the path; no address is ever fetched.
  const path = uri.replace(/^[a-z]+:\/\/[^/]*([^?#]*).*/i, '$1').replace(/^file:/i, '');
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Larger is better, the first figure that differs deciding. */
function qualityOf(details: Element[], path: string): number[] {
  const figure = (name: string): number => Number(text(details, name)) || 0;
  const rate = figure('SamplingRate');
  return [
    isTrue(details, 'IsPreview', 'IsClip') ? 0 : 1,
    LOSSLESS.test(`${posix.extname(path)} ${text(details, 'AudioCodecType')}`) ? 1 : 0,
    figure('NumberOfVoices'),
    figure('NumberOfChannels'),
    // Messages give 44.1 and 44100 under the same unit.
    rate > 1000 ? rate / 1000 : rate,
    figure('BitsPerSample'),
    figure('BitRate'),
    figure('ImageWidth'),
  ];
}

/** The files of resources, best first. */
export function filesOf(resources: Element[], notes: string[]): NamedFile[] {
  const technical = resources
    .flatMap(withDetails)
    .flatMap((holder) => all(holder, ...namesIn(holder).filter((name) => /^Technical\w*Details$/.test(name))));
  const ranked = technical.flatMap((details) =>
    [details, ...all(details, 'DeliveryFile')].flatMap((holder) =>
      all(holder, 'File', 'FileAvailabilityDescription/File').flatMap((file) => {
        const path = pathOf(file);
        return path ? [{ path, hash: hashOf(file, path, notes), quality: qualityOf([holder, details], path) }] : [];
      }),
    ),
  );
  ranked.sort((a, b) => b.quality.map((figure, at) => figure - a.quality[at]).find(Boolean) ?? 0);
  return ranked.map(({ path, hash }) => ({ path, hash }));
}
