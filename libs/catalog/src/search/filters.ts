import { Prisma } from '#platform';
import { countriesNamed } from '../rights/countries.js';
import { offeredIn, onSale } from '../rights/sale.js';
import { inImport } from '../tones/tones.js';
import { facetMatch, strictTiers } from './matching.js';
import type { ToneFilter } from './tone-query.js';

const { sql, raw, join } = Prisma;

/** The search terms say which tones list a territory. Whether it is excluded, or its offer has begun, is asked here. */
export function rightsFilters({ territory, available }: ToneFilter): Prisma.Sql[] {
  const countries = (territory && countriesNamed(territory)) || [];
  const inAny = (condition: (country: string) => Prisma.Sql): Prisma.Sql =>
    sql`(${join(countries.map(condition), ' OR ')})`;
  const isOnSale = countries.length > 0 ? inAny(onSale) : onSale();
  if (available) return [isOnSale];
  return [...(countries.length > 0 ? [inAny(offeredIn)] : []), ...(available === false ? [sql`NOT ${isOnSale}`] : [])];
}

/** The conditions on `tones` that need no search term. */
export function filtersOf(tenantId: string, filter: ToneFilter): Prisma.Sql[] {
  const { status, publication, sku, importId, explicit, duplicate } = filter;
  return [
    sql`tenant_id = ${tenantId}::uuid`,
    status && sql`status = ${status}::"ToneStatus"`,
    publication && sql`publication = ${publication}::"Publication"`,
    sku && sql`sku = ${sku}`,
    importId && inImport(importId),
    explicit === false && sql`explicit IS NOT TRUE`,
    duplicate !== undefined && raw(`duplicate_of_id IS ${duplicate ? 'NOT NULL' : 'NULL'}`),
    ...rightsFilters(filter),
  ].filter((condition) => typeof condition === 'object');
}

/** All that a filter asks, with no typo forgiven. */
export function conditionsOf(tenantId: string, filter: ToneFilter): Prisma.Sql[] {
  const words = filter.q?.trim() ? strictTiers(filter.q.trim(), false)[0].all : [];
  const terms = [...facetMatch(filter), ...words].map((query) => sql`search @@ ${query}::tsquery`);
  return [...filtersOf(tenantId, filter), ...terms];
}
