import { useInfiniteQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { useChange } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import { useScope } from '../api/queries.js';
import { FilePicker } from '../ui/FilePicker.js';
import { formatDate } from '../ui/format.js';
import { Check } from '../ui/forms.js';
import { BY_CURSOR, MoreButton } from '../ui/MoreButton.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';
import { ImportDetail } from './ImportDetail.js';
import { uploadArchive } from './upload-archive.js';

const POLL_MS = 2000;

function NewImport(): ReactNode {
  const [, navigate] = useLocation();
  const [dryRun, setDryRun] = useState(false);
  const [sent, setSent] = useState(0);
  const upload = useChange((files: File[]) => uploadArchive(files, dryRun, setSent));
  if (upload.isPending) {
    return (
      <Card title="Uploading">
        <progress aria-label="Upload" value={sent} />
      </Card>
    );
  }
  return (
    <>
      <FilePicker
        label="Drop a ZIP here, or choose one"
        hint="A manifest in CSV, TSV, XLSX, JSON or XML may be inside it, or dropped with it"
        multiple
        onFiles={(files) => upload.run(files, ({ id }) => navigate(`/imports/${id}`))}
      />
      <Check
        label="Dry run: show what would change before anything does"
        checked={dryRun}
        onChange={({ target }) => setDryRun(target.checked)}
      />
      <Failure error={upload.error} />
    </>
  );
}

function History(): ReactNode {
  const query = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['imports', 'list'],
    queryFn: ({ pageParam: cursor }) => answerOf(api.GET('/v1/imports', { params: { query: { cursor } } })),
    refetchInterval: ({ state }) => !!state.data?.pages[0].items.some(({ status }) => status === 'running') && POLL_MS,
  });
  return (
    <Card title="Earlier imports">
      <Loaded query={query}>
        {({ pages }) =>
          pages[0].items.length === 0 ? (
            <Empty title="Nothing has been imported yet" />
          ) : (
            <Table
              label="List of imports"
              rows={pages.flatMap(({ items }) => items)}
              columns={{
                Archive: ({ id, name }) => <Link href={`/imports/${id}`}>{name ?? 'Archive'}</Link>,
                Started: ({ createdAt }) => formatDate(createdAt),
                Status: ({ status, dryRun, undo }) => (
                  <Badge>{undo ? 'undone' : dryRun && status === 'done' ? 'dry run' : status}</Badge>
                ),
                Ready: ({ counts }) => counts.ready,
                Rejected: ({ counts }) => counts.rejected,
              }}
            />
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}

export function Imports({ id }: { id?: string }): ReactNode {
  const mayWrite = useScope('write');
  if (id) return <ImportDetail key={id} id={id} />;
  return (
    <>
      <PageHeading
        title="Imports"
        about="Turn a ZIP of tones and a spreadsheet into a catalog. Importing again updates by SKU."
      />
      {mayWrite && <NewImport />}
      <History />
    </>
  );
}
