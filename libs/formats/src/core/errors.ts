import type { CodeTable } from '../reports/reports.js';

/** Why a file cannot be used at all. */
export const FORMAT_ERRORS = {
  'empty-file': 'The file has no bytes.',
  'unknown-format': 'The content is none of the supported formats.',
  truncated: 'The file ends before anything playable.',
  malformed: 'The structure is broken beyond rescue.',
  protected: 'The content is under proprietary protection, which is never undone.',
  unsupported: 'The file is understood, but holds only content that cannot be used, such as TwinVQ audio.',
  'missing-reference': 'The music is in another file that was not supplied.',
  'unknown-encoding': 'The text encoding asked for does not exist.',
  unwritable: 'A value does not fit the format being written.',
  'limit-file-size': 'The file is larger than the limit on a tone.',
  'limit-recording-size': 'The file is larger than the limit on a recording.',
  'limit-recording-length': 'The recording is longer than the limit.',
  'limit-unpacked-size': 'Compressed content would unpack to more than the limit.',
  'limit-events': 'The file has more events than the limit.',
  'limit-nesting': 'Structures or references nest deeper than the limit.',
} as const satisfies CodeTable;

/** Why a file was refused. */
export type FormatErrorCode = keyof typeof FORMAT_ERRORS;

/** A refusal caused by the input or the options. Trying again cannot help; anything else thrown is a bug or an outage. */
export class CarillonError<Code extends string = string> extends Error {
  override name = 'CarillonError';

  constructor(
    readonly code: Code,
    message: string,
  ) {
    super(message);
  }
}

/** The only error that a reader or a writer throws. */
export class FormatError extends CarillonError<FormatErrorCode> {
  override name = 'FormatError';

  constructor(
    code: FormatErrorCode,
    message: string,
    readonly offset?: number,
  ) {
    super(code, message);
  }
}
