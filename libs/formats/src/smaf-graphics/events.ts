import { type ByteReader, ByteWriter, enforceLimit } from '../core/index.js';
import type { GraphicsContext } from './codes.js';
import type { ChunkFields, EventFields, GraphicsEvent, SubBlock, SubBlockFields } from './document.js';
import {
  attempt,
  byte,
  coordinates,
  coordval,
  duration,
  type Field,
  parameters,
  remainingBytes,
  repeated,
  sized,
  structure,
  surplusOf,
} from './fields.js';

/** The code and the fields of each type of record. */
type Layouts<Record extends { type: string }> = {
  [Type in Exclude<Record['type'], 'unknown'>]: [number, Field<Omit<Record & { type: Type }, 'type'>>];
};

type AnyLayout = [number, Field<object>];

const sizedBytes = sized(remainingBytes);

/** Records of a code, a size and fields. One that cannot be decoded is kept whole as `unknown`. */
function records<Record extends { type: string; code?: number; surplus?: Uint8Array }>(
  layouts: Readonly<{ [type: string]: AnyLayout }>,
  normaliseCode: (code: number) => number = (code) => code,
): Field<Record> {
  const types = new Map(Object.entries(layouts).map(([type, [code]]) => [code, type]));
  return {
    read(reader) {
      const code = reader.u8();
      const body = reader.slice(duration.read(reader));
      const type = types.get(normaliseCode(code));
      const fields = type === undefined ? undefined : attempt(body, () => layouts[type][1].read(body));
      const known = fields && { type, ...(type === 'display' && { code }), ...fields };
      return { ...(known ?? { type: 'unknown', code }), ...surplusOf(body) } as Record;
    },
    write(writer, record) {
      const layout = layouts[record.type] as AnyLayout | undefined;
      const body = new ByteWriter();
      layout?.[1].write(body, record);
      writer.u8(record.code ?? layout?.[0] ?? 0);
      sizedBytes.write(writer, body.bytes(record.surplus ?? []).finish());
    },
  };
}

const picture = structure({ number: byte });
const tile = structure({ number: byte, width: duration, height: duration, phase: coordinates });
const blink = structure({ onTime: duration, offTime: duration, refrain: duration });
const legs = repeated(structure({ to: coordinates, time: duration }));

/** SMAF 6.3.6. */
const SUB_BLOCKS: Layouts<SubBlockFields> = {
  text: [0x01, structure({ text: remainingBytes })],
  bitmap: [0x02, picture],
  image: [0x03, picture],
  rectangle: [0x04, structure({ width: duration, height: duration, color: byte })],
  textBlock: [0x05, structure({ blockWidth: coordval, lineSpace: duration, backColor: byte, text: remainingBytes })],
  imageTile: [0x06, tile],
  bitmapTile: [0x07, tile],
  parameterOverride: [0x80, structure({ parameters })],
  wipeTiming: [0x81, structure({ time: duration })],
  wipeSeq: [0x82, structure({ entries: duration, times: repeated(duration) })],
  bannerInfo: [
    0x83,
    structure({
      bannerType: byte,
      backColor: byte,
      windowSpan: duration,
      effectiveSpan: duration,
      initialPosition: coordval,
      travel: duration,
      time: duration,
    }),
  ],
  travelSeq: [0x84, structure({ step: byte, entries: duration, legs })],
  blinkSeq: [0x85, blink],
  colorBlinkSeq: [0x86, blink],
  fillInOutSeq: [0x87, structure({ shutterType: byte, inTime: duration, keepTime: duration, outTime: duration })],
};

export const FIRST_DISPLAY_CODE = 0x40;
const LAST_DISPLAY_CODE = 0x7f;
const FIRST_SIZED_CODE = 0x20;

/** SMAF 6.3.5. Codes below 0x20 are whole events of one byte. */
const SHORT_EVENTS = ['nop', 'resetOrigin'] as const;
const sizedEvent = records<EventFields & { surplus?: Uint8Array }>(
  {
    backDropColor: [0x20, structure({ color: byte })],
    offsetOrigin: [0x21, structure({ at: coordinates, width: duration, height: duration })],
    user: [0x22, structure({ id: byte })],
    display: [
      FIRST_DISPLAY_CODE,
      structure({ lifeTime: duration, at: coordinates, blocks: repeated(records<SubBlock>(SUB_BLOCKS)) }),
    ],
  },
  (code) => (code >= FIRST_DISPLAY_CODE && code <= LAST_DISPLAY_CODE ? FIRST_DISPLAY_CODE : code),
);

type Sequence = Extract<ChunkFields, { type: 'sequence' }>;

function isAtEnd({ data, position }: ByteReader): boolean {
  return data.subarray(position, position + 4).every((value) => value === 0);
}

function readEvent(reader: ByteReader): EventFields {
  if (reader.data[reader.position] >= FIRST_SIZED_CODE) return sizedEvent.read(reader);
  const code = reader.u8();
  return code < SHORT_EVENTS.length ? { type: SHORT_EVENTS[code] } : { type: 'unknown', code };
}

/** An event is far larger in memory than a note, so it counts as several against the limit. */
const NOTES_PER_EVENT = 16;

/** Reads up to the end-of-sequence mark, or to the first thing that is no event. */
export function readSequence(reader: ByteReader, context: GraphicsContext): Sequence {
  const events: GraphicsEvent[] = [];
  let cost = 0;
  while (!isAtEnd(reader)) {
    const wait = attempt(reader, () => duration.read(reader));
    const { offset } = reader;
    if (wait !== undefined && isAtEnd(reader)) return { type: 'sequence', events, lastDuration: wait };
    const event = wait === undefined ? undefined : attempt(reader, () => readEvent(reader));
    if (wait === undefined || !event) {
      context.diagnostics.report('warning', 'graphics-malformed', offset, 'A graphics sequence breaks off');
      return { type: 'sequence', events, lastDuration: wait };
    }
    cost += NOTES_PER_EVENT + reader.offset - offset;
    enforceLimit(context.limits, 'maxEvents', cost, offset);
    events.push({ ...event, duration: wait, offset });
  }
  return { type: 'sequence', events };
}

export function writeSequence(writer: ByteWriter, { events, lastDuration }: Sequence): void {
  for (const event of events) {
    duration.write(writer, event.duration);
    const shortCode = event.type === 'unknown' ? event.code : SHORT_EVENTS.findIndex((type) => type === event.type);
    if (shortCode >= 0 && shortCode < FIRST_SIZED_CODE) writer.u8(shortCode);
    else sizedEvent.write(writer, event);
  }
  if (lastDuration !== undefined) duration.write(writer, lastDuration);
}
