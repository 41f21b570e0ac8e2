import { CarillonError, type CodeTable } from '#formats';

/** Why a conversion is refused. */
export const TRANSCODE_ERRORS = {
  'unknown-target': 'No target has that name.',
  'invalid-conversion': 'An option of the conversion has an impossible value.',
  'nothing-to-convert': 'The target could hold nothing that is audible in the source.',
  'cannot-fit': 'The song cannot be made to follow the rules of the target.',
  'limit-max-bytes': 'The result cannot be made as small as asked. The message gives the smallest size possible.',
} as const satisfies CodeTable;

/** A refusal to convert: the target cannot be made from this source, or with these options. */
export class TranscodeError extends CarillonError<keyof typeof TRANSCODE_ERRORS> {
  override name = 'TranscodeError';
}

/** The result cannot be made as small as asked. */
export class SizeError extends TranscodeError {
  constructor(
    maxBytes: number,
    readonly smallestBytes: number,
  ) {
    super('limit-max-bytes', `The result cannot fit in ${maxBytes} bytes: the smallest possible is ${smallestBytes}`);
  }
}
