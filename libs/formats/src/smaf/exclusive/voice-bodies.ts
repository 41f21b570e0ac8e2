import { type ByteReader, ByteWriter } from '../../core/index.js';
import { type BitFields, type BitLayout, layoutBytes, packFields, unpackFields } from '../coding/bits.js';
import type { MobileChip, VoiceMessage } from './messages.js';
import {
  FM_HEAD,
  FM_OPERATOR,
  type FmRegisters,
  MA7_OPERATOR,
  MA7_WAVETABLE,
  operatorCount,
  WAVE_SOURCE,
  WAVETABLE,
} from './registers.js';

export const WAVETABLE_BIT = 1;
export const FILTER_BIT = 2;
const MA5_FILTER_BYTES = 27;

export function readFields<Layout extends BitLayout>(reader: ByteReader, layout: Layout): BitFields<Layout> {
  return unpackFields(layout, reader.bytes(layoutBytes(layout)));
}

export function readOperators<Layout extends BitLayout>(
  reader: ByteReader,
  layout: Layout,
  length: number,
): BitFields<Layout>[] {
  return Array.from({ length }, () => readFields(reader, layout));
}

export function readFmBody(reader: ByteReader, chip: MobileChip): FmRegisters {
  const head = readFields(reader, FM_HEAD);
  // Some tools store four operators whatever the algorithm.
  const storesFour = chip !== 'ma7' && reader.remaining >= 4 * layoutBytes(FM_OPERATOR);
  const count = storesFour ? 4 : operatorCount(head.algorithm);
  const operators = readOperators(reader, chip === 'ma7' ? MA7_OPERATOR : FM_OPERATOR, count);
  return { kind: 'fm', ...head, operators };
}

export function writeFmBody(voice: FmRegisters, chip: MobileChip): Uint8Array {
  const writer = new ByteWriter().bytes(packFields(FM_HEAD, voice));
  for (const operator of voice.operators)
    writer.bytes(packFields(chip === 'ma7' ? MA7_OPERATOR : FM_OPERATOR, operator));
  return writer.finish();
}

/** The MA-5 stores its filter before the voice, the MA-7 after it but before a wave's number. */
export function readVoiceBody(
  reader: ByteReader,
  chip: MobileChip,
  voiceType: number,
): Pick<VoiceMessage, 'voice' | 'filter'> {
  const before = chip === 'ma5' && voiceType & FILTER_BIT ? reader.bytes(MA5_FILTER_BYTES) : new Uint8Array();
  if (!(voiceType & WAVETABLE_BIT)) {
    const voice = readFmBody(reader, chip);
    return { voice, filter: chip === 'ma7' ? reader.rest() : before };
  }
  const registers = readFields(reader, chip === 'ma7' ? MA7_WAVETABLE : WAVETABLE);
  const filter = chip === 'ma7' ? reader.bytes(reader.remaining - 1) : before;
  return { voice: { kind: 'wavetable', ...registers, ...readFields(reader, WAVE_SOURCE) }, filter };
}

export function writeVoiceBody({ chip, voice, filter }: VoiceMessage): Uint8Array {
  const writer = new ByteWriter();
  if (chip !== 'ma7') writer.bytes(filter);
  if (voice.kind === 'fm') writer.bytes(writeFmBody(voice, chip));
  else writer.bytes(packFields(chip === 'ma7' ? MA7_WAVETABLE : WAVETABLE, voice));
  if (chip === 'ma7') writer.bytes(filter);
  if (voice.kind === 'wavetable') writer.bytes(packFields(WAVE_SOURCE, voice));
  return writer.finish();
}
