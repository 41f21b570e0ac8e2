import { z } from 'zod';

export const pageRequestSchema = z.object({
  limit: z.number().int().min(1).max(200).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'Must be the nextCursor of an earlier page')
    .optional(),
});

export type PageRequest = z.infer<typeof pageRequestSchema>;

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** The query for a page of a table that has `seq`, and for one row more. */
export function newestFirst<Where>(
  where: Where,
  { limit, cursor }: PageRequest,
): { where: Where & { seq?: { lte: bigint } }; orderBy: { seq: 'desc' }; take: number } {
  const seq = cursor === undefined ? undefined : { lte: BigInt(cursor) };
  return { where: { ...where, seq }, orderBy: { seq: 'desc' }, take: limit + 1 };
}

export async function pageOf<Row extends { seq: bigint }, Item>(
  rows: Row[],
  { limit }: PageRequest,
  present: (row: Row) => Item | Promise<Item>,
): Promise<Page<Item>> {
  const items: Item[] = [];
  for (const row of rows.slice(0, limit)) items.push(await present(row));
  return { items, nextCursor: rows.at(limit)?.seq.toString() ?? null };
}
