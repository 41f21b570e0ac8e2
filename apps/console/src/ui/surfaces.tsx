import { Fragment, type ReactNode, useEffect, useId, useRef } from 'react';
import { Icon } from './Icon.js';

export function Card({
  title,
  actions,
  children,
}: {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const heading = useId();
  return (
    <section className="card stack" aria-labelledby={heading}>
      <div className="row">
        <h2 id={heading} className="grow">
          {title}
        </h2>
        {actions}
      </div>
      {children}
    </section>
  );
}

const BADGE_COLORS: Readonly<Record<string, string>> = {
  ready: 'good',
  done: 'good',
  published: 'good',
  'on sale': 'good',
  draft: 'warn',
  withdrawn: 'bad',
  delivered: 'good',
  processing: 'warn',
  running: 'warn',
  pending: 'warn',
  warning: 'warn',
  rejected: 'bad',
  failed: 'bad',
  error: 'bad',
  revoked: 'bad',
};

/** A status or a severity, coloured by what it means. */
export function Badge({ children }: { children: string }): ReactNode {
  return <span className={`badge ${BADGE_COLORS[children] ?? ''}`}>{children}</span>;
}

/** Names and values. One without a value is left out. */
export function Facts({ facts }: { facts: [name: string, value: ReactNode][] }): ReactNode {
  return (
    <dl className="facts">
      {facts.map(([name, value], index) =>
        value || value === 0 ? (
          <Fragment key={index}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ) : null,
      )}
    </dl>
  );
}

/** A box that scrolls, which the keyboard can reach. */
export function Scroller({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="scroller" role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  /** Each column's heading and cell. A heading that starts with `_` is for screen readers alone. */
  columns: Record<string, (row: Row) => ReactNode>;
}

/** Shows all its rows. On a narrow screen each becomes a block, with the headings beside their cells. */
export function Table<Row>({ label, rows, columns }: TableProps<Row>): ReactNode {
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th key={heading}>
              {heading.startsWith('_') ? <span className="unseen">{heading.slice(1)}</span> : heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={(row as { id?: string }).id ?? index}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td key={heading} data-heading={heading.startsWith('_') ? undefined : heading}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface DialogProps {
  title: string;
  /** At the side, and as high as the window. */
  isDrawer?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** A modal panel. The browser keeps the focus inside, starting on Close, and closes it on Escape. */
export function Dialog({ title, isDrawer, onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      className={isDrawer ? 'drawer' : 'question'}
      aria-label={title}
      // React passes on the closing of a dialog inside this one.
      onClose={({ target, currentTarget }) => target === currentTarget && onClose()}
    >
      <div className="stack">
        <div className="row unbroken">
          <h1 className="grow">{title}</h1>
          <button type="button" className="round" aria-label="Close" onClick={() => dialog.current?.close()}>
            <Icon name="close" />
          </button>
        </div>
        {children}
      </div>
    </dialog>
  );
}
