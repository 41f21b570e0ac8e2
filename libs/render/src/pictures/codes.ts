import { CarillonError, type CodeTable } from '#formats';

export const PICTURE_ERRORS = {
  'no-pictures': 'The song has neither graphics nor lyrics to draw.',
  'no-lyrics': 'The song has no lyrics.',
  'invalid-picture-option': 'The time, size or scale of a picture has a value that is not allowed.',
} as const satisfies CodeTable;

/** A picture or a lyric sheet cannot be made as asked. */
export class PictureError extends CarillonError<keyof typeof PICTURE_ERRORS> {
  override name = 'PictureError';
}
