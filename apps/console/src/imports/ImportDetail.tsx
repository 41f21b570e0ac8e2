import { useQuery } from '@tanstack/react-query';
import { type ReactNode } from 'react';
import { Link } from 'wouter';
import { useChange } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { Import } from '../api/types.js';
import { Button, ConfirmButton } from '../ui/buttons.js';
import { formatBytes, formatDate, plural } from '../ui/format.js';
import { useKept } from '../ui/kept.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Facts } from '../ui/surfaces.js';
import { type ColumnChoices, Columns, parseColumns, spellColumns } from './Columns.js';
import { Report } from './Report.js';
import { RunAgain } from './RunAgain.js';

const POLL_MS = 500;

function Counts({ counts, undo }: Pick<Import, 'counts' | 'undo'>): ReactNode {
  return (
    <Facts
      facts={[
        ['Ready', `${counts.ready} (${counts.created} new, ${counts.updated} updated, ${counts.unchanged} unchanged)`],
        ['Drafts', counts.drafts || undefined],
        ['Withdrawn', counts.withdrawn || undefined],
        ['Rejected', counts.rejected],
        ['Skipped', counts.skipped || undefined],
        ['Rows without a file', counts.rowsWithoutFile || undefined],
        ['Files without a row', counts.filesWithoutRow || undefined],
        [
          'Undone',
          undo ? `${undo.removed} removed, ${undo.reverted} reverted, ${undo.leftAlone} left alone` : undefined,
        ],
      ]}
    />
  );
}

function Progress({ view: { id, status, phase, dryRun, counts, error, undo } }: { view: Import }): ReactNode {
  const cancel = useChange(() => api.POST('/v1/imports/{id}/cancel', { params: { path: { id } } }));
  const takeBack = useChange(() => api.POST('/v1/imports/{id}/undo', { params: { path: { id } } }));
  const mayWrite = useScope('write');
  const mayCancel = mayWrite && ['reading', 'importing'].includes(phase);
  const mayUndo = mayWrite && phase === 'finished' && !dryRun && !undo?.finishedAt;
  const finished = counts.total - counts.pending;
  const actions = (
    <>
      <Badge>{status}</Badge>
      {mayCancel && (
        <Button className="compact danger" onClick={() => cancel.run()}>
          Cancel
        </Button>
      )}
      {mayUndo && (
        <ConfirmButton
          label="Undo"
          subject="this import"
          consequence="The tones that it added are deleted, and those that it changed go back. A tone that has been edited since is left alone."
          onConfirm={() => takeBack.run()}
        />
      )}
    </>
  );
  return (
    <Card title={dryRun ? 'Dry run' : 'Progress'} actions={actions}>
      <progress
        aria-label="Tones finished"
        max={counts.total || 1}
        value={phase === 'reading' ? undefined : finished}
      />
      <p role="status">
        {phase === 'reading' ? 'Reading the archive…' : `${finished} of ${plural(counts.total, 'tone')} finished`}
      </p>
      <Failure error={cancel.error ?? takeBack.error ?? error} />
      <Counts counts={counts} undo={undo} />
      {!dryRun && counts.total > 0 && (
        <div className="row fields">
          <Link href={`/catalog?importId=${id}`}>Show these tones in the catalog</Link>
          <Link href={`/catalog/exports?importId=${id}`}>Export them</Link>
        </div>
      )}
      {dryRun && <p className="muted">Nothing has been changed. The report below shows what would be.</p>}
    </Card>
  );
}

/** How the archive was read, with what corrects that for as long as it is kept. */
function Reading({ view }: { view: Import }): ReactNode {
  const { id, status, undo, expiresAt, manifests, options } = view;
  const [chosen, keep] = useKept<ColumnChoices | undefined>(`columns of ${id}`, undefined);
  const choices = chosen ?? parseColumns(options.columns);
  const isKept = expiresAt !== null && new Date(expiresAt) > new Date();
  const mayRun = useScope('write') && status !== 'running' && !undo && isKept;
  return (
    <div className="columns">
      <div className="stack">
        {manifests.length === 0 && status === 'done' ? (
          <Card title="No manifest">
            <p className="muted">The tones carry the text that is in their files.</p>
          </Card>
        ) : (
          <Columns
            manifests={manifests}
            choices={choices}
            onChoices={mayRun ? (next) => keep(() => next) : undefined}
          />
        )}
      </div>
      {mayRun && <RunAgain view={view} columns={spellColumns(choices)} />}
    </div>
  );
}

export function ImportDetail({ id }: { id: string }): ReactNode {
  const query = useQuery({
    queryKey: ['imports', id],
    queryFn: () => answerOf(api.GET('/v1/imports/{id}', { params: { path: { id } } })),
    refetchInterval: ({ state }) => state.data?.status === 'running' && POLL_MS,
  });
  return (
    <Loaded query={query}>
      {(view) => (
        <>
          <PageHeading
            title={view.name ?? 'Import'}
            about={`${formatBytes(view.bytes)} · ${formatDate(view.createdAt)}`}
          >
            <Link href="/imports" className="button">
              All imports
            </Link>
          </PageHeading>
          <Progress view={view} />
          <Reading view={view} />
          <Report view={view} />
        </>
      )}
    </Loaded>
  );
}
