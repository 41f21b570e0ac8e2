import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useChange } from '../api/actions.js';
import { answerOf, api, fileOf } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { Export } from '../api/types.js';
import { DownloadButton } from '../ui/buttons.js';
import { formatBytes, formatDate, plural } from '../ui/format.js';
import { Form, type FormValues, Select } from '../ui/forms.js';
import { BY_CURSOR, MoreButton } from '../ui/MoreButton.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';
import { useAddress } from '../ui/use-address.js';

const POLL_MS = 1000;
const MISSING_SHOWN = 10;
const FORMATS: Record<Export['format'], string> = {
  json: 'JSON, which holds everything',
  csv: 'CSV, for a spreadsheet',
};

function Parts({ id, parts, missing, error }: Export): ReactNode {
  const partFile = (part: number): Promise<File> =>
    fileOf(api.GET('/v1/exports/{id}/parts/{part}', { params: { path: { id, part: String(part) } }, parseAs: 'blob' }));
  return (
    <div className="row">
      {parts.map(({ bytes, tones }, index) => (
        <DownloadButton key={index} file={() => partFile(index + 1)}>
          {plural(tones, 'tone')}, {formatBytes(bytes)}
        </DownloadButton>
      ))}
      <Failure error={error} />
      {missing.slice(0, MISSING_SHOWN).map(({ toneId, sku, name }, index) => (
        <Link key={index} href={`/catalog?tone=${toneId}`}>
          Missing: {name ?? sku ?? 'a file'}
        </Link>
      ))}
    </div>
  );
}

export function Exports(): ReactNode {
  const [{ importId }] = useAddress();
  const query = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['exports'],
    queryFn: ({ pageParam: cursor }) => answerOf(api.GET('/v1/exports', { params: { query: { cursor } } })),
    refetchInterval: ({ state }) => !!state.data?.pages[0].items.some(({ status }) => status === 'running') && POLL_MS,
  });
  const starting = useChange((values: FormValues) =>
    api.POST('/v1/exports', { body: { format: values.text('format') as Export['format'], importId } }),
  );
  return (
    <Card title="Exports">
      <p className="muted">ZIPs of the original files, their artwork and a manifest, which can be imported again.</p>
      {useScope('write') && (
        <Form className="row fields" onSubmit={starting.run}>
          <Select label="Manifest" name="format" options={FORMATS} />
          <button className="primary">{importId ? "Export the import's tones" : 'Export the catalog'}</button>
        </Form>
      )}
      <Failure error={starting.error} />
      <Loaded query={query}>
        {({ pages }) =>
          pages[0].items.length === 0 ? (
            <Empty title="Nothing has been exported yet" />
          ) : (
            <Table
              label="List of exports"
              rows={pages.flatMap(({ items }) => items)}
              columns={{
                Started: ({ createdAt }) => formatDate(createdAt),
                Of: (each) =>
                  each.importId ? <Link href={`/imports/${each.importId}`}>One import</Link> : 'The catalog',
                Manifest: ({ format }) => format.toUpperCase(),
                Status: ({ status }) => <Badge>{status}</Badge>,
                'Kept until': ({ expiresAt }) => expiresAt && formatDate(expiresAt),
                Files: (each) => <Parts {...each} />,
              }}
            />
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}
