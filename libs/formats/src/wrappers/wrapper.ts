import type { FormatName } from '#media';
import type { Format, ParsedFile, ReadContext } from '../core/format.js';

/** The file inside a wrapper. */
export interface Contents {
  bytes: Uint8Array;
  /** The wrapper forbids passing it on. */
  noTransfer?: boolean;
}

export interface Wrapper {
  name: FormatName;
  recognises(bytes: Uint8Array): boolean;
  /** Throws `FormatError` where the contents are not ours to use. */
  open(bytes: Uint8Array, context: ReadContext): Contents;
}

class Wrapped {
  constructor(
    readonly outer: Uint8Array,
    readonly contents: Contents,
    readonly format: Format,
    readonly document: unknown,
  ) {}
}

/** A wrapper as a format that means what the file inside means. `formatOf` gives that file's format, or throws. */
export function wrapperFormat(wrapper: Wrapper, formatOf: (bytes: Uint8Array) => Format): Format<Wrapped> {
  return {
    name: wrapper.name,
    recognises: (bytes) => wrapper.recognises(bytes),
    read(bytes, context) {
      const contents = wrapper.open(bytes, context);
      const format = formatOf(contents.bytes);
      return new Wrapped(bytes, contents, format, format.read(contents.bytes, context));
    },
    write: ({ outer }) => outer,
    toSong({ contents, format, document }, context) {
      const song = format.toSong(document, context);
      return contents.noTransfer ? { ...song, rights: { ...song.rights, noTransfer: true } } : song;
    },
    summarise: ({ format, document }, song) => format.summarise(document, song),
    tree: ({ format, document }) => format.tree(document),
    events: ({ format, document }) => format.events(document),
  };
}

/** A file that was read through a wrapper, as the file inside. */
export function unwrapped(file: ParsedFile): ParsedFile {
  if (!(file.document instanceof Wrapped)) return file;
  const { contents, format, document } = file.document;
  const wrapper = file.wrapper ?? {
    format: file.format.name,
    bytes: file.bytes,
    noTransfer: contents.noTransfer ?? false,
  };
  return unwrapped({ ...file, format, document, bytes: contents.bytes, wrapper });
}
