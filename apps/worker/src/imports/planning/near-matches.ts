import { posix } from 'node:path';
import { slipsBetween } from '#catalog';
import { NOT_A_TONE } from '../file-names.js';
import { quoted } from '../import-error.js';
import { fold } from '../manifest/columns.js';
import { withoutExtension } from './file-index.js';
import { addNote, type PlannedItem, placeOfRow } from './planned-item.js';

/** Where a whole delivery is misnamed, comparing every row with every file would take hours and help nobody. */
const MOST_COMPARISONS = 200_000;
const LONGEST_COMPARED = 60;

function stemOf(path: string): string {
  return fold(withoutExtension(posix.basename(path.replaceAll('\\', '/'))));
}

function nearest(stem: string, stems: Iterable<string>): string | undefined {
  const typed = [...stem].slice(-LONGEST_COMPARED);
  let best = { stem: undefined as string | undefined, slips: typed.length < 4 ? 1 : typed.length < 7 ? 2 : 3 };
  for (const other of stems) {
    if (Math.abs(other.length - stem.length) >= best.slips) continue;
    const letters = [...other].slice(-LONGEST_COMPARED);
    const slips = Math.max(slipsBetween(typed, letters), slipsBetween(letters, typed));
    if (slips < best.slips) best = { stem: other, slips };
  }
  return best.stem;
}

/** Tells a row whose file is missing, and a file that no row names, of each other where a slip lies between them. */
export function suggestMatches(rows: PlannedItem[], unlisted: PlannedItem[]): void {
  const candidates = unlisted.filter(
    ({ skipped, problem, path = '' }) => !skipped && !problem && !NOT_A_TONE.test(path),
  );
  const byStem = new Map(candidates.map((item) => [stemOf(item.path ?? ''), item]));
  let comparisons = 0;
  for (const row of rows) {
    if (row.file || row.skipped || byStem.size === 0) continue;
    const stem = stemOf(row.path ?? `${row.sku ?? ''}.`);
    const isAffordable = !byStem.has(stem) && (comparisons += byStem.size) <= MOST_COMPARISONS;
    const item = byStem.get((isAffordable && nearest(stem, byStem.keys())) || stem);
    if (!item) continue;
    const hint = `did you mean ${quoted(item.path ?? '')}?`;
    const withHint = row.problem?.code === 'import-missing-file' ? 'problem' : row.cannotCreate && 'cannotCreate';
    if (withHint) row[withHint] = { code: 'import-missing-file', message: `${row[withHint]?.message}; ${hint}` };
    else addNote(row, `No file was found; ${hint}`);
    addNote(item, `It nearly matches ${placeOfRow(row)}, which names ${quoted(row.path ?? row.sku ?? '')}`);
  }
}
