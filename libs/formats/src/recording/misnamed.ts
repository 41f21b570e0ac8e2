import { extensionsWhere, FORMAT_INFO } from '#media';
import type { Diagnostic, ParsedFile } from '../core/index.js';
import type { RECORDING_DIAGNOSTICS } from './codes.js';

/** The warning for a recording whose name is that of another format: a "FLAC master" may be an MP3. */
export function misnamingOf(
  { format }: ParsedFile,
  fileName: string,
): Diagnostic<keyof typeof RECORDING_DIAGNOSTICS>[] {
  const { kind, title, extensions } = FORMAT_INFO[format.name];
  const extension = /\.(\w+)$/.exec(fileName)?.[1].toLowerCase() ?? '';
  const isAnothers =
    !extensions.includes(extension) && extensionsWhere((other) => other.kind !== 'wrapper').includes(extension);
  if (kind !== 'recording' || !isAnothers) return [];
  const message = `The file is named .${extension}, but it is ${title} and is read as that`;
  return [{ code: 'recording-misnamed', severity: 'warning', offset: 0, message }];
}
