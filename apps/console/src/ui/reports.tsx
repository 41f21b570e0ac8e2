import type { ReactNode } from 'react';
import type { Diagnostic, Inspection, Loss } from '../api/types.js';
import { Badge, Scroller } from './surfaces.js';

export function DiagnosticList({
  diagnostics,
  onOffset,
}: {
  diagnostics: Diagnostic[];
  onOffset?: (offset: number) => void;
}): ReactNode {
  if (diagnostics.length === 0) return <p className="muted">Nothing irregular was found.</p>;
  return (
    <Scroller label="List of diagnostics">
      <ul className="entries">
        {diagnostics.map(({ severity, code, offset, message }, index) => (
          <li key={index}>
            <Badge>{severity}</Badge> {message} <code className="muted">{code}</code>{' '}
            {onOffset && (
              <button className="link" onClick={() => onOffset(offset)}>
                byte {offset}
              </button>
            )}
          </li>
        ))}
      </ul>
    </Scroller>
  );
}

export function LossList({ losses }: { losses: Loss[] }): ReactNode {
  if (losses.length === 0) return <p className="good">Nothing was lost.</p>;
  return (
    <ul className="entries" aria-label="Losses">
      {losses.map(({ count, message }, index) => (
        <li key={index}>
          {message} <span className="badge">{count.toLocaleString('en')}×</span>
        </li>
      ))}
    </ul>
  );
}

export function describeRights({ noTransfer, noSave, noEdit }: Inspection['rights']): string {
  const forbidden = [noTransfer && 'transfer', noSave && 'saving', noEdit && 'editing'].filter(Boolean);
  return forbidden.length > 0 ? `The file forbids ${forbidden.join(', ')}` : 'No restrictions';
}
