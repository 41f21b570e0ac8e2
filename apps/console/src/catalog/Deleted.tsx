import { useInfiniteQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useChange } from '../api/actions.js';
import { answerOf, api, ApiError } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { DeletedTone } from '../api/types.js';
import { Button, ConfirmButton } from '../ui/buttons.js';
import { formatDate } from '../ui/format.js';
import { Field, Form } from '../ui/forms.js';
import { BY_CURSOR, MoreButton } from '../ui/MoreButton.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Card, Dialog, Table } from '../ui/surfaces.js';
import { nameOf } from './tones.js';

function Actions({ tone }: { tone: DeletedTone }): ReactNode {
  const path = { id: tone.id };
  const [needsSku, setNeedsSku] = useState(false);
  const restoring = useChange((sku?: string | null) =>
    api.POST('/v1/tones/{id}/restore', { params: { path }, body: { sku } }).catch((error: unknown) => {
      if (error instanceof ApiError && error.code === 'sku-taken') setNeedsSku(true);
      throw error;
    }),
  );
  const erasing = useChange(() => api.DELETE('/v1/tones/{id}', { params: { path, query: { purge: true } } }));
  return (
    <div className="row">
      <Button className="compact" onClick={() => restoring.run(undefined)}>
        Restore
      </Button>
      <ConfirmButton
        label="Erase"
        subject={nameOf(tone)}
        consequence="Its files and history go for good."
        onConfirm={() => erasing.run()}
      />
      <Failure error={erasing.error ?? (needsSku ? null : restoring.error)} />
      {needsSku && (
        <Dialog title={`Restore ${nameOf(tone)}`} onClose={() => setNeedsSku(false)}>
          <Form onSubmit={(values) => restoring.run(values.text('sku') || null)}>
            <Failure error={restoring.error} />
            <Field label="Another SKU, or none" name="sku" />
            <button className="primary">Restore with this SKU</button>
          </Form>
        </Dialog>
      )}
    </div>
  );
}

export function Deleted(): ReactNode {
  const mayWrite = useScope('write');
  const query = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['deleted'],
    queryFn: ({ pageParam: cursor }) => answerOf(api.GET('/v1/deleted-tones', { params: { query: { cursor } } })),
  });
  return (
    <Card title="Deleted tones">
      <Loaded query={query}>
        {({ pages }) =>
          pages[0].items.length === 0 ? (
            <Empty title="No deleted tone can be restored" />
          ) : (
            <Table
              label="List of deleted tones"
              rows={pages.flatMap(({ items }) => items)}
              columns={{
                Tone: nameOf,
                Artist: ({ artist }) => artist,
                SKU: ({ sku }) => sku,
                Deleted: ({ deletedAt }) => formatDate(deletedAt),
                'Kept until': ({ restorableUntil }) => formatDate(restorableUntil),
                _Actions: (tone) => mayWrite && <Actions tone={tone} />,
              }}
            />
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}
