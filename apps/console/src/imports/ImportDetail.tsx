import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { answerOf, api } from '../api/client.js';
import { useChange, useScope } from '../api/queries.js';
import type { Import } from '../api/types.js';
import { formatBytes, formatDate, plural } from '../ui/format.js';
import { ConfirmButton } from '../ui/forms.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Facts, Table } from '../ui/surfaces.js';
import { Report } from './Report.js';
import { RunAgain } from './RunAgain.js';

const POLL_MS = 500;
const DELIMITERS: Readonly<Record<string, string>> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs' };
const COLUMN_USES: Readonly<Record<string, string>> = { custom: 'a custom field', ignore: 'nothing' };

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
  const cancel = useChange('imports', () => api.POST('/v1/imports/{id}/cancel', { params: { path: { id } } }));
  const takeBack = useChange('imports', () => api.POST('/v1/imports/{id}/undo', { params: { path: { id } } }));
  const mayWrite = useScope('write');
  const mayCancel = mayWrite && ['reading', 'importing'].includes(phase);
  const mayUndo = mayWrite && phase === 'finished' && !dryRun && !undo?.finishedAt;
  const finished = counts.total - counts.pending;
  const actions = (
    <>
      <Badge>{status}</Badge>
      {mayCancel && (
        <button className="compact danger" onClick={() => cancel.mutate(undefined)}>
          Cancel
        </button>
      )}
      {mayUndo && <ConfirmButton label="Undo" onConfirm={() => takeBack.mutate(undefined)} />}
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
      <Failure error={cancel.error ?? takeBack.error ?? (error && new Error(error.message))} />
      <Counts counts={counts} undo={undo} />
      {!dryRun && counts.total > 0 && <Link href={`/catalog/import/${id}`}>Show these tones in the catalog</Link>}
    </Card>
  );
}

function Manifest({ reading }: { reading: Import['manifests'][number] }): ReactNode {
  const { file, sheet, format, encoding, delimiter, rows, dateOrder, decimal, columns, notes } = reading;
  const traits = [
    format.toUpperCase(),
    encoding,
    delimiter && (DELIMITERS[delimiter] ?? delimiter),
    plural(rows, 'row'),
    dateOrder && `dates as ${dateOrder}`,
    decimal && `decimal ${decimal}`,
  ];
  return (
    <Card title={`Columns of ${file}${sheet ? `, ${sheet}` : ''}`}>
      <p className="muted small">{[traits.filter(Boolean).join(' · '), ...notes].join('. ')}</p>
      <Table
        label={`How ${file} was understood`}
        rows={columns}
        columns={{
          Header: ({ header }) => header,
          'Understood as': ({ field }) => COLUMN_USES[field] ?? <strong>{field}</strong>,
          Example: ({ example }) => <span className="muted">{example}</span>,
        }}
      />
    </Card>
  );
}

export function ImportDetail({ id }: { id: string }): ReactNode {
  const mayWrite = useScope('write');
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
          <div className="columns">
            <div className="stack">
              <Progress view={view} />
              {mayWrite && <RunAgain view={view} />}
            </div>
            <div className="stack">
              {view.manifests.map((reading, index) => (
                <Manifest key={index} reading={reading} />
              ))}
              {view.manifests.length === 0 && view.status === 'done' && (
                <Card title="No manifest">
                  <p className="muted">The tones carry the text that is in their files.</p>
                </Card>
              )}
            </div>
          </div>
          <Report view={view} />
        </>
      )}
    </Loaded>
  );
}
