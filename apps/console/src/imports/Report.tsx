import { keepPreviousData, useInfiniteQuery, useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, api, fileOf } from '../api/client.js';
import type { Import, QueryOf } from '../api/types.js';
import { Select } from '../ui/forms.js';
import { Icon } from '../ui/Icon.js';
import { BY_CURSOR, MoreButton } from '../ui/MoreButton.js';
import { saveFile } from '../ui/save-file.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';

const FILTERS: Record<string, QueryOf<'importsReport'>> = {
  Failures: { outcome: 'rejected' },
  Drafts: { publication: 'draft' },
  'Rows without a file': { match: 'row-without-file' },
  'Files without a row': { match: 'file-without-row' },
  'Edited since, and not undone': { undo: 'edited' },
  Everything: {},
};

export function Report({ view: { id, phase, counts } }: { view: Import }): ReactNode {
  const [shown, setShown] = useState('Failures');
  const query = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['imports', id, shown, phase, counts.rejected],
    queryFn: ({ pageParam: cursor }) =>
      answerOf(api.GET('/v1/imports/{id}/report', { params: { path: { id }, query: { ...FILTERS[shown], cursor } } })),
    placeholderData: keepPreviousData,
  });
  const download = useMutation({
    mutationFn: () => fileOf(api.GET('/v1/imports/{id}/report.csv', { params: { path: { id } }, parseAs: 'blob' })),
    onSuccess: (file) => saveFile(file, file.name),
  });
  return (
    <Card title="Report">
      <div className="row fields">
        <Select
          label="Show"
          options={Object.fromEntries(Object.keys(FILTERS).map((name) => [name, name]))}
          onChange={({ target }) => setShown(target.value)}
        />
        <button onClick={() => download.mutate()}>
          <Icon name="download" /> All of it as CSV
        </button>
      </div>
      <Failure error={download.error} />
      <Loaded query={query}>
        {({ pages }) =>
          pages[0].items.length === 0 ? (
            <Empty title={phase === 'finished' ? 'None' : 'None so far'} />
          ) : (
            <Table
              label="Lines of the report"
              rows={pages.flatMap(({ items }) => items)}
              columns={{
                Row: ({ row }) => row,
                File: ({ file }) => file,
                SKU: ({ sku }) => sku,
                Outcome: ({ outcome }) => <Badge>{outcome}</Badge>,
                Why: ({ message, action, note, undo }) =>
                  [message ?? action, note, undo && `Undoing: ${undo}`].filter(Boolean).join('. '),
                Changes: ({ changes }) =>
                  Object.entries(changes ?? {}).map(([field, change]) => (
                    <div key={field}>{`${field}: ${JSON.stringify(change.old)} → ${JSON.stringify(change.new)}`}</div>
                  )),
              }}
            />
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}
