import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useChange } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { Tone, ToneVersion } from '../api/types.js';
import { ConfirmButton } from '../ui/buttons.js';
import { Changes } from '../ui/Changes.js';
import { formatDate } from '../ui/format.js';
import { BY_CURSOR, MoreButton } from '../ui/MoreButton.js';
import { Failure, Loaded } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

function Author({ by: { keyName, importId, undoOf } }: Pick<ToneVersion, 'by'>): ReactNode {
  if (undoOf)
    return (
      <>
        {' '}
        by undoing <Link href={`/imports/${undoOf}`}>an import</Link>
      </>
    );
  if (importId)
    return (
      <>
        {' '}
        by <Link href={`/imports/${importId}`}>an import</Link>
      </>
    );
  return keyName && ` by ${keyName}`;
}

export function History({ tone: { id, version: current } }: { tone: Tone }): ReactNode {
  const mayWrite = useScope('write');
  const query = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['history', id, current],
    queryFn: ({ pageParam: cursor }) =>
      answerOf(api.GET('/v1/tones/{id}/history', { params: { path: { id }, query: { cursor, limit: 10 } } })),
  });
  const restoring = useChange((version: number) =>
    api.POST('/v1/tones/{id}/restore', {
      params: { path: { id }, header: { 'If-Match': `"${current}"` } },
      body: { version },
    }),
  );
  return (
    <Card title="History">
      <Failure error={restoring.error} />
      <Loaded query={query}>
        {({ pages }) => (
          <ul className="entries">
            {pages
              .flatMap(({ items }) => items)
              .map(({ version, at, action, by, changes, restorableUntil }) => (
                <li key={version} aria-label={`Version ${version}`}>
                  <div className="row">
                    <span className="grow">
                      <strong>Version {version}</strong> {action}
                      <Author by={by} /> <span className="muted small">{formatDate(at)}</span>
                    </span>
                    {mayWrite && restorableUntil && (
                      <ConfirmButton
                        isHarmless
                        label="Restore"
                        subject={`version ${version}`}
                        consequence="Its file, text and offers return, as a new version. A tone that is not published stays so."
                        onConfirm={() => restoring.run(version)}
                      />
                    )}
                  </div>
                  <Changes changes={changes} />
                </li>
              ))}
          </ul>
        )}
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}
