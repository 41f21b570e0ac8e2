import { ByteWriter } from '../core/byte-writer.js';
import { FormatError } from '../core/errors.js';
import { FILE_ID, FIRST_SIZED_COMMAND, type MfiDocument, type MfiEvent } from './document.js';

function eventBytes(events: readonly MfiEvent[]): Uint8Array {
  const writer = new ByteWriter();
  for (const event of events) {
    writer.u8(event.delta);
    if (event.kind === 'note') writer.u8((event.voice << 6) | event.pitch).u8(event.gate);
    else writer.u8(event.status).u8(event.command);
    if (event.kind === 'message' && event.command >= FIRST_SIZED_COMMAND) writer.u16be(event.data.length);
    writer.bytes(event.data);
  }
  return writer.finish();
}

export function writeMfi({ type, trackCount, header, body, trailing }: MfiDocument): Uint8Array {
  const head = new ByteWriter().bytes([...type, trackCount]);
  for (const { id, data } of header) head.tag(id).u16be(data.length).bytes(data);
  if (head.length > 0xffff) throw new FormatError('unwritable', `An MFi header cannot have ${head.length} bytes`);
  const contents = new ByteWriter().u16be(head.length).bytes(head.finish());
  for (const chunk of body) {
    const data = 'events' in chunk ? eventBytes(chunk.events) : chunk.data;
    contents.tag(chunk.id).u32be(data.length).bytes(data);
  }
  return new ByteWriter().tag(FILE_ID).u32be(contents.length).bytes(contents.finish()).bytes(trailing).finish();
}
