import { ByteReader } from '../core/index.js';
import type { RecordingContext } from '../recording/index.js';
import { rescuing } from '../riff/rescue.js';
import type { Tags } from '../song/index.js';
import { decodeText } from '../text/index.js';
import { coverAmong, type Picture } from './artwork.js';
import { metadataOf, type NamedText } from './tag-names.js';

export const PICTURE_COMMENT = 'METADATA_BLOCK_PICTURE';
const MOST_COMMENTS = 1000;

/** FLAC's picture block, which Ogg carries in base 64. Undefined if it is broken. */
export function readPictureBlock(block: Uint8Array): Picture | undefined {
  return rescuing(() => {
    const reader = new ByteReader(block);
    const kind = reader.u32be();
    // The media type and a description, then the size, depth and colours.
    reader.skip(reader.u32be());
    reader.skip(reader.u32be() + 16);
    return { kind, bytes: reader.bytes(reader.u32be()) };
  });
}

function fromBase64(text: string): Uint8Array {
  let binary = '';
  try {
    binary = atob(text);
  } catch {
    // It is then an empty block, which is no picture.
  }
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

/** The comment list of Vorbis, Opus and FLAC. */
export function readVorbisComments(reader: ByteReader, context: RecordingContext): Tags {
  const texts: NamedText[] = [];
  const pictures: Picture[] = [];
  const readAll = (): void => {
    reader.skip(reader.u32le());
    for (let left = Math.min(MOST_COMMENTS, reader.u32le()); left > 0; left--) {
      const comment = decodeText(reader.bytes(reader.u32le()), 'utf-8');
      const at = comment.indexOf('=');
      const [name, text] = [comment.slice(0, at).toUpperCase(), comment.slice(at + 1)];
      const picture = name === PICTURE_COMMENT && readPictureBlock(fromBase64(text));
      if (picture) pictures.push(picture);
      else if (at > 0 && name !== PICTURE_COMMENT && name !== 'COVERART') texts.push([name, text]);
    }
  };
  rescuing(readAll, () =>
    context.diagnostics.report('warning', 'recording-tag', reader.baseOffset, 'The list of comments is cut short'),
  );
  return { metadata: metadataOf('vorbis', texts), artwork: coverAmong(pictures) };
}
