import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { plainWords } from './wording.js';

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

interface FailureProps {
  /** An error of a request, or one that the server has recorded. */
  error?: { message: string; offset?: number } | null;
  retry?: () => unknown;
}

export function Failure({ error, retry }: FailureProps): ReactNode {
  if (!error) return null;
  return (
    <div className="notice bad row" role="alert">
      <span className="grow">
        {plainWords(error.message)}
        {error.offset !== undefined && ` (at byte ${error.offset})`}
      </span>
      {retry && (
        <button type="button" onClick={() => retry()}>
          Try again
        </button>
      )}
    </div>
  );
}

/** A query's data, or that it is on its way. If fetching it again fails, it stays, with all that was typed into it. */
export function Loaded<Data>({
  query: { data, error, refetch },
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  return (
    <>
      <Failure error={error} retry={refetch} />
      {data !== undefined && children(data)}
      {data === undefined && !error && (
        <div className="placeholder">
          <Busy>Loading…</Busy>
        </div>
      )}
    </>
  );
}
