import { ByteReader, ByteWriter, enforceLimit, FormatError } from '../../core/index.js';
import type { SmafContext } from '../codes.js';
import { decodeHuffman, encodeHuffman } from '../coding/huffman.js';
import type { Grammar, SequenceBody, SmafEvent, SmafSequenceFormat } from './events.js';
import { AUDIO_GRAMMAR, HANDY_GRAMMAR } from './handy.js';
import { MASTER_GRAMMAR } from './master.js';
import { MA7_GRAMMAR, MOBILE_GRAMMAR } from './mobile.js';

const GRAMMARS: Readonly<Record<SmafSequenceFormat, Grammar>> = {
  handy: HANDY_GRAMMAR,
  audio: AUDIO_GRAMMAR,
  mobile: MOBILE_GRAMMAR,
  ma7: MA7_GRAMMAR,
  master: MASTER_GRAMMAR,
};

/** Fewer bytes than this hold no note. */
const MIN_NOTE_BYTES = 3;

/** What a track's header says about its sequences. */
export interface SequenceForm {
  format: SmafSequenceFormat;
  compressed?: boolean;
  /** Phrases may lie after an end marker. */
  inPhrases?: boolean;
  /** Damage here loses no music. */
  silent?: boolean;
}

/** Reads the sequences of one file, counting their events against one limit. */
export class SequenceReader {
  private count = 0;

  constructor(private readonly context: SmafContext) {}

  readSequence(body: ByteReader, form: SequenceForm): SequenceBody {
    const read = (reader: ByteReader): SmafEvent => GRAMMARS[form.format].readTimed(reader, this.context);
    if (!form.compressed) return this.readEvents(body, form, read);
    const { offset } = body;
    const { data, coding } = decodeHuffman(body, this.context);
    return { ...this.readEvents(new ByteReader(data), form, read, offset), huffman: coding };
  }

  readSetup(body: ByteReader, { format }: SequenceForm): SequenceBody {
    return this.readEvents(body, { format, silent: true }, (reader) => GRAMMARS[format].read(reader, this.context, 0));
  }

  private readEvents(
    reader: ByteReader,
    { format, inPhrases, silent }: SequenceForm,
    read: (reader: ByteReader) => SmafEvent,
    compressedAt?: number,
  ): SequenceBody {
    const { diagnostics, limits } = this.context;
    const events: SmafEvent[] = [];
    let [position, cause] = [0, ''];
    while (reader.remaining > 0 && !cause && (inPhrases || events.at(-1)?.type !== 'end')) {
      enforceLimit(limits, 'maxEvents', ++this.count, compressedAt ?? reader.offset);
      try {
        events.push(read(reader));
        position = reader.position;
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        cause = error.code === 'truncated' ? 'An event runs past the end of its chunk' : error.message;
      }
    }
    const rest = reader.data.subarray(position);
    const offset = compressedAt ?? reader.baseOffset + position;
    const isPadding = rest.every((byte) => byte === 0);
    if (cause) {
      const severity = silent || isPadding || rest.length < MIN_NOTE_BYTES ? 'warning' : 'error';
      diagnostics.report(severity, 'smaf-sequence-damaged', offset, `${cause}: ${rest.length} bytes are not played`);
    } else if (!isPadding) {
      diagnostics.report('info', 'smaf-junk', offset, `${rest.length} bytes follow the end of the sequence`);
    }
    return { format, events, rest };
  }
}

export function writeSequence({
  kind,
  format,
  events,
  rest,
  huffman,
}: SequenceBody & { kind: 'sequence' | 'setup' }): Uint8Array {
  const writer = new ByteWriter(events.length * 4 + 16);
  const grammar = GRAMMARS[format];
  for (const event of events) {
    if (kind === 'setup') grammar.write(writer, event);
    else grammar.writeTimed(writer, event);
  }
  const bytes = writer.bytes(rest).finish();
  return huffman ? encodeHuffman(bytes, huffman) : bytes;
}

/** Where each event's duration starts in the decoded sequence, and then where the last event ends. */
export function smafEventAddresses({ format, events }: Pick<SequenceBody, 'format' | 'events'>): number[] {
  const writer = new ByteWriter(events.length * 4 + 16);
  const addresses = [0];
  for (const event of events) {
    GRAMMARS[format].writeTimed(writer, event);
    addresses.push(writer.length);
  }
  return addresses;
}
