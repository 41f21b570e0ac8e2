import { BitWriter } from '../core/bits.js';
import { ByteWriter } from '../core/byte-writer.js';
import { Command, INSTRUCTIONS, type OtaDocument, type OtaPattern, SETTING_BITS, SongType } from './document.js';

function writePattern({ id, loop, instructions }: OtaPattern, writer: BitWriter): void {
  writer.bits(0, 3);
  writer.bits(id, 2);
  writer.bits(loop, 4);
  writer.bits(instructions.length, 8);
  for (const one of instructions) {
    writer.bits(INSTRUCTIONS.indexOf(one.type), 3);
    if (one.type === 'note') writer.bits((one.note << 5) | (one.length << 2) | one.modifier, 9);
    else writer.bits(one.value, SETTING_BITS[one.type]);
  }
}

export function writeOta({
  messages,
  commandCount,
  unicode,
  title,
  patterns,
  padding,
  trailing,
}: OtaDocument): Uint8Array {
  if (messages) return messages;
  const writer = new BitWriter();
  for (const byte of [commandCount, Command.Programming, ...(unicode ? [Command.Unicode] : [])]) writer.bits(byte, 8);
  writer.bits(Command.Sound, 7);
  writer.bits(title === undefined ? SongType.Untitled : SongType.Titled, 3);
  if (title !== undefined) {
    writer.bits(title.length, 4);
    for (let index = 0; index < title.length; index++) writer.bits(title.charCodeAt(index), unicode ? 16 : 8);
  }
  writer.bits(patterns.length, 8);
  for (const pattern of patterns) writePattern(pattern, writer);
  return new ByteWriter().bytes(writer.finish(padding)).bytes(trailing).finish();
}
