import { type Field, type Fields, struct, type ValuesOf } from './fields.js';

export const NON_REAL_TIME = 0x7e;
export const REAL_TIME = 0x7f;
/** The device ID to which every device answers. */
export const ALL_DEVICES = 0x7f;

/** One universal exclusive: `7E|7F <device> <sub-IDs> <body> [checksum]`. */
export interface Layout<Body = unknown> {
  /** 7E or 7F, then the sub-IDs. */
  ids: readonly number[];
  body: Field<Body>;
  /** It ends with the exclusive-or of all bytes before. */
  checksum?: boolean;
}

export function layout<F extends Fields>(ids: readonly number[], fields: F): Layout<ValuesOf<F>> {
  return { ids, body: struct(fields) };
}

export function withChecksum<Body>(plain: Layout<Body>): Layout<Body> {
  return { ...plain, checksum: true };
}

/** The decoded messages of a table of layouts, each with its name in the table as `type`. */
export type MessagesOf<Table extends Record<string, Layout>> = {
  [Type in keyof Table]: { type: Type; device: number; badChecksum?: boolean } & (Table[Type] extends Layout<infer Body>
    ? Body
    : never);
}[keyof Table];
