import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, api, fileOf } from '../api/client.js';
import type { Import, QueryOf } from '../api/types.js';
import { DownloadButton } from '../ui/buttons.js';
import { Changes } from '../ui/Changes.js';
import { choicesOf, Select } from '../ui/forms.js';
import { BY_CURSOR, MoreButton } from '../ui/MoreButton.js';
import { Empty, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';
import { plainWords } from '../ui/wording.js';

const FILTERS: Record<string, QueryOf<'importsReport'>> = {
  Everything: {},
  'Changed tones': { action: 'updated' },
  'New tones': { action: 'created' },
  Failures: { outcome: 'rejected' },
  Drafts: { publication: 'draft' },
  'Rows without a file': { match: 'row-without-file' },
  'Files without a row': { match: 'file-without-row' },
  'Edited since, and not undone': { undo: 'edited' },
};

export function Report({ view: { id, phase, counts, dryRun, finishedAt } }: { view: Import }): ReactNode {
  const [chosen, setShown] = useState<string>();
  const shown = chosen ?? (counts.rejected > 0 && !dryRun ? 'Failures' : 'Everything');
  const query = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['imports', id, shown, phase, finishedAt, counts.rejected],
    queryFn: ({ pageParam: cursor }) =>
      answerOf(api.GET('/v1/imports/{id}/report', { params: { path: { id }, query: { ...FILTERS[shown], cursor } } })),
    placeholderData: keepPreviousData,
  });
  const csv = (): Promise<File> =>
    fileOf(api.GET('/v1/imports/{id}/report.csv', { params: { path: { id } }, parseAs: 'blob' }));
  return (
    <Card title={dryRun ? 'What would happen' : 'Report'}>
      <div className="row fields">
        <Select
          label="Show"
          options={choicesOf(Object.keys(FILTERS), String)}
          value={shown}
          onChange={({ target }) => setShown(target.value)}
        />
        <DownloadButton className="" file={csv}>
          All of it as CSV
        </DownloadButton>
      </div>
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
                Outcome: ({ outcome, action }) => <Badge>{outcome === 'ready' ? (action ?? outcome) : outcome}</Badge>,
                Why: ({ message, note, undo }) =>
                  plainWords([message, note, undo && `Undoing: ${undo}`].filter(Boolean).join('. ')),
                Changes: ({ changes }) => <Changes changes={changes} />,
              }}
            />
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}
