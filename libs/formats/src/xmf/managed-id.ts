import { FormatError } from '../core/index.js';
import type { ManagedId } from './document.js';
import type { QuantityReader, QuantityWriter } from './quantities.js';

const ID_SPACES = ['standard', 'manufacturer', 'registered', 'guid'] as const;

/** Reads an id, and before it the number of its space unless that is given. */
export function readManagedId(reader: QuantityReader, spaceNumber: number = reader.vlq()): ManagedId {
  const space = ID_SPACES.at(spaceNumber);
  if (!space) throw new FormatError('malformed', `There are no ids of type ${spaceNumber}`, reader.bytes.offset);
  if (space === 'guid') return { space, guid: reader.guid() };
  if (space !== 'manufacturer') return { space, id: reader.vlq() };
  const first = reader.bytes.u8();
  return { space, manufacturer: first === 0 ? [0, ...reader.bytes.bytes(2)] : [first], id: reader.vlq() };
}

export function writeManagedId(writer: QuantityWriter, id: ManagedId): void {
  writer.vlq(ID_SPACES.indexOf(id.space));
  if (id.space === 'manufacturer') writer.bytes.bytes(id.manufacturer);
  if (id.space === 'guid') writer.guid(id.guid);
  else writer.vlq(id.id);
}

/** Such as `standard 1` or `manufacturer 00010d 2`. Equal ids have equal names. */
export function idName(id: ManagedId): string {
  if (id.space === 'guid') return `GUID ${id.guid}`;
  if (id.space !== 'manufacturer') return `${id.space} ${id.id}`;
  return `${id.space} ${id.manufacturer.map((byte) => byte.toString(16).padStart(2, '0')).join('')} ${id.id}`;
}
