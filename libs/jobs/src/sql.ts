import { Prisma } from '#platform';

export const UNFINISHED = Prisma.sql`state IN ('waiting', 'queued', 'running')`;

export function after(seconds: number): Prisma.Sql {
  return Prisma.sql`now() + ${seconds}::float8 * interval '1 second'`;
}
