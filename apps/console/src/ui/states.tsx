import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';

export function Busy({ children }: { children: ReactNode }): ReactNode {
  return (
    <span className="row muted" role="status">
      <span className="spinner" />
      {children}
    </span>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="placeholder">
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Failure({ error, retry }: { error: Error | null; retry?: () => unknown }): ReactNode {
  if (!error) return null;
  return (
    <div className="notice bad row" role="alert">
      <span className="grow">{error.message}</span>
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

/** A query's data, or that it is on its way, or why it is not. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  if (query.error) return <Failure error={query.error} retry={() => query.refetch()} />;
  if (query.data !== undefined) return children(query.data);
  return (
    <div className="placeholder">
      <Busy>Loading…</Busy>
    </div>
  );
}
