import { placeOf } from '#archives';
import type { ImportItem } from '#platform';
import type { ItemWork, PlannedLine } from './items-of-plan.js';

/** What an earlier run of the import did for an item. */
export interface Earlier {
  toneId: string;
  action: string;
  /** Unknown for an import from before work was kept. */
  work?: ItemWork;
  /** It made a tone whose file was then rejected. */
  failed?: boolean;
}

/** How an item of a retry stands to the runs before it. */
export interface Redo {
  earlier?: Earlier;
  /** A tone that this import made, which has the item's sku and is to get another. */
  displaces?: string;
}

type Line = Pick<PlannedLine, 'manifest' | 'row' | 'path' | 'place'>;
type Past = Line & { item: ImportItem; earlier: Earlier };

/** The ways of knowing an item again, surest first. */
const IDENTITIES: ((line: Line) => unknown[])[] = [
  ({ place, manifest, row }) => [place, manifest, row],
  ({ path, manifest, row }) => [path, manifest, row],
  ({ place }) => [place],
  ({ path }) => [path],
  ({ manifest, row }) => [manifest, row],
];

function pastOf(item: ImportItem): Past[] {
  const { state, toneId, action, manifest, row, path } = item;
  const work = (item.work ?? undefined) as ItemWork | undefined;
  const hasWritten = toneId !== null && action !== null && (state === 'ready' || action === 'created');
  const earlier = hasWritten
    ? { toneId, action, work, failed: state !== 'ready' }
    : (item.redo as Redo | null)?.earlier;
  const location = earlier?.work?.file?.location;
  return earlier ? [{ item, earlier, manifest, row, path, place: location && placeOf(location) }] : [];
}

function pairUp(lines: PlannedLine[], unpaired: Set<Past>): Map<PlannedLine, Past> {
  const pairs = new Map<PlannedLine, Past>();
  const pair = (identityOf: (line: Line) => unknown[], pastIdentityOf = identityOf): void => {
    const keyOf = (parts: unknown[]): string | undefined =>
      parts.some((part) => part === null || part === undefined) ? undefined : parts.join('\0');
    const pasts = new Map([...unpaired].toReversed().map((past) => [keyOf(pastIdentityOf(past)), past]));
    pasts.delete(undefined);
    for (const line of lines) {
      const past = pairs.has(line) || line.state === 'skipped' ? undefined : pasts.get(keyOf(identityOf(line)));
      if (past && unpaired.delete(past)) pairs.set(line, past);
    }
  };
  pair(
    (line) => [(line as PlannedLine).digest],
    (past) => [(past as Past).item.digest],
  );
  for (const identityOf of IDENTITIES) pair(identityOf);
  return pairs;
}

function carried(line: PlannedLine, { item }: Past): PlannedLine | undefined {
  if (item.state !== 'ready' || item.digest !== line.digest) return undefined;
  const { state, action, toneId, publication, note, changes } = item;
  return { ...line, state, action, toneId, publication, note, changes };
}

/**
 * Lays a new plan over what earlier runs did. Work that succeeded and is the same stays done; work that differs
 * corrects the tone that it made; and what no longer has a row or a file of its own is taken back.
 */
export function replan(lines: PlannedLine[], stored: ImportItem[]): PlannedLine[] {
  const pasts = stored.flatMap(pastOf);
  if (pasts.length === 0) return lines;
  const unpaired = new Set(pasts);
  const pairs = pairUp(lines, unpaired);
  const made = pasts.filter(({ earlier }) => earlier.action === 'created');
  const holders = new Map(made.map(({ earlier }) => [earlier.work?.sku, earlier.toneId]));
  const replanned = lines.map((line) => {
    const past = pairs.get(line);
    const holder = line.work?.sku === undefined ? undefined : holders.get(line.work.sku);
    const redo: Redo = { earlier: past?.earlier, displaces: holder === past?.earlier.toneId ? undefined : holder };
    return (past && carried(line, past)) ?? { ...line, redo };
  });
  const orphans = [...unpaired].filter(
    ({ earlier }) => earlier.action !== 'unchanged' && earlier.work?.action !== 'takedown',
  );
  const takenBack = orphans.map(({ item: { manifest, row, path, sku, hasFile }, earlier }, index): PlannedLine => {
    return { position: lines.length + index, manifest, row, path, sku, hasFile, state: 'waiting', redo: { earlier } };
  });
  return [...replanned, ...takenBack];
}
