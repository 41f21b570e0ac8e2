import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange } from '../api/queries.js';
import type { Handset } from '../api/types.js';
import { formatBytes } from '../ui/format.js';
import { Checks, ConfirmButton, Field, type FormValues, submitting } from '../ui/forms.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Card, Drawer, Table } from '../ui/surfaces.js';

const FORWARD_LOCK = 'Forward lock';

function save(values: FormValues, id?: string): Promise<unknown> {
  const body = {
    name: values.text('name'),
    userAgent: values.text('userAgent') || null,
    profileUrl: values.text('profileUrl') || null,
    targets: values
      .text('targets')
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean) as Handset['targets'],
    polyphony: Number(values.text('polyphony')) || null,
    maxBytes: Number(values.text('maxBytes')) || null,
    forwardLock: values.all('delivery').includes(FORWARD_LOCK),
  };
  return id ? api.PUT('/v1/handsets/{id}', { params: { path: { id } }, body }) : api.POST('/v1/handsets', { body });
}

function HandsetForm({ handset, onClose }: { handset: Partial<Handset>; onClose: () => void }): ReactNode {
  const saving = useChange('handsets', (values: FormValues) => save(values, handset.id));
  return (
    <Drawer title={handset.name ?? 'New handset'} onClose={onClose}>
      <form className="card stack" onSubmit={submitting((values) => saving.mutate(values, { onSuccess: onClose }))}>
        <Field label="Name" name="name" required defaultValue={handset.name} />
        <Field label="User-Agent holds (* is any text)" name="userAgent" defaultValue={handset.userAgent ?? ''} />
        <Field label="Or its profile URL is" name="profileUrl" defaultValue={handset.profileUrl ?? ''} />
        <Field
          label="Targets, the best first"
          name="targets"
          required
          placeholder="smaf-ma3, sp-midi, mp3"
          defaultValue={handset.targets?.join(', ')}
        />
        <Field
          label="Most notes at once"
          name="polyphony"
          type="number"
          min={1}
          defaultValue={handset.polyphony ?? ''}
        />
        <Field
          label="Largest file, in bytes"
          name="maxBytes"
          type="number"
          min={64}
          defaultValue={handset.maxBytes ?? ''}
        />
        <Checks
          label="Delivery"
          name="delivery"
          options={[FORWARD_LOCK]}
          checked={handset.forwardLock ? [FORWARD_LOCK] : []}
        />
        <Failure error={saving.error} />
        <button className="primary">Save</button>
      </form>
    </Drawer>
  );
}

export function Handsets(): ReactNode {
  const [edited, setEdited] = useState<Partial<Handset>>();
  const handsets = useQuery({ queryKey: ['handsets'], queryFn: () => answerOf(api.GET('/v1/handsets')) });
  const removal = useChange('handsets', (id: string) => api.DELETE('/v1/handsets/{id}', { params: { path: { id } } }));
  return (
    <Card title="Handsets" actions={<button onClick={() => setEdited({})}>Add a handset</button>}>
      <p className="muted">
        A link for any handset picks its file from this table, and then by what the request accepts.
      </p>
      <Failure error={removal.error} />
      <Loaded query={handsets}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="The table is empty" />
          ) : (
            <Table
              label="List of handsets"
              rows={items}
              columns={{
                Name: (handset) => (
                  <button className="link" onClick={() => setEdited(handset)}>
                    {handset.name}
                  </button>
                ),
                'Known by': ({ userAgent, profileUrl }) => <code>{userAgent ?? profileUrl}</code>,
                Targets: ({ targets }) => targets.join(', '),
                Polyphony: ({ polyphony }) => polyphony,
                Largest: ({ maxBytes }) => maxBytes && formatBytes(maxBytes),
                _Actions: ({ id }) => <ConfirmButton label="Remove" onConfirm={() => removal.mutate(id)} />,
              }}
            />
          )
        }
      </Loaded>
      {edited && <HandsetForm handset={edited} onClose={() => setEdited(undefined)} />}
    </Card>
  );
}
