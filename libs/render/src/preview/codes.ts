import { CarillonError, type CodeTable } from '#formats';

/** Why a song cannot be rendered as asked. */
export const RENDER_ERRORS = {
  'invalid-option': 'An option of a rendering or an edit has a value that is not allowed; the message names both.',
  'not-for-recordings':
    'A recording cannot be transposed, played at another speed or snapped to bars. The message names the option.',
  'start-past-end': 'The excerpt would start at or after the end of the song.',
  'nothing-to-play': 'The song has no notes or waves to sound.',
  'limit-max-bytes': 'The result cannot be made as small as asked. The message gives the smallest size possible.',
  'limit-render-length': 'The audio would be longer than the limit. A part of the song can still be rendered.',
} as const satisfies CodeTable;

/** The `code` of a `RenderError`. */
export type RenderErrorCode = keyof typeof RENDER_ERRORS;

/** A refusal to render, caused by the song or the options. */
export class RenderError extends CarillonError<RenderErrorCode> {
  override name = 'RenderError';

  constructor(
    code: RenderErrorCode,
    message: string,
    /** The member of `RenderOptions` that is at fault, where one is. */
    readonly option?: string,
  ) {
    super(code, message);
  }
}
