import type { ReactNode } from 'react';
import type { FieldChanges } from '../api/types.js';
import { formatBytes } from './format.js';
import { labelOf } from './wording.js';

const MOST_ITEMS = 12;
const WHOLE_DAY = /^(\d{4}-\d\d-\d\d)T(00:00:00\.000|23:59:59\.999)Z$/;

function isFile(value: unknown): value is { name: string | null; bytes: number } {
  return typeof value === 'object' && value !== null && 'sha256' in value && 'bytes' in value;
}

/** Any value of a tone's field, in words. Empty for a blank one. */
function describe(value: unknown): string {
  if (typeof value === 'string') return value.replace(WHOLE_DAY, '$1');
  if (typeof value === 'number') return String(value);
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) {
    const more = value.length > MOST_ITEMS ? [`and ${value.length - MOST_ITEMS} more`] : [];
    return [...value.slice(0, MOST_ITEMS).map(describe), ...more].join(typeof value[0] === 'object' ? '; ' : ', ');
  }
  if (isFile(value)) return `${value.name ?? 'a file'} (${formatBytes(value.bytes)})`;
  return Object.entries(value ?? {})
    .filter(([, each]) => describe(each) !== '')
    .map(([name, each]) => `${labelOf(name).toLowerCase()} ${describe(each)}`)
    .join(', ');
}

export function Changes({ changes }: { changes: FieldChanges | null }): ReactNode {
  const entries = Object.entries(changes ?? {});
  if (entries.length === 0) return null;
  return (
    <ul className="small">
      {entries.map(([field, change]) => {
        const blank = field === 'territories' ? 'everywhere' : 'none';
        return (
          <li key={field}>
            <span className="muted">
              {labelOf(field)}: {describe(change.old) || blank} →
            </span>{' '}
            {describe(change.new) || blank}
          </li>
        );
      })}
    </ul>
  );
}
