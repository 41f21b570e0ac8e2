import { type ReactNode, useState } from 'react';
import { DELIVERY_TARGETS, RANGES } from '#media';
import { useChange } from '../api/actions.js';
import { api } from '../api/client.js';
import { useHandsets } from '../api/queries.js';
import type { Handset } from '../api/types.js';
import { ConfirmButton } from '../ui/buttons.js';
import { formatBytes } from '../ui/format.js';
import { Check, choicesOf, Field, Form, type FormValues, Select } from '../ui/forms.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Card, Dialog, Table } from '../ui/surfaces.js';
import { describeTarget } from '../ui/targets.js';

const TARGETS = { '': 'None', ...choicesOf(DELIVERY_TARGETS, describeTarget) };

function save(values: FormValues, id?: string): Promise<unknown> {
  const body = {
    name: values.text('name'),
    userAgent: values.text('userAgent') || null,
    profileUrl: values.text('profileUrl') || null,
    targets: values.all('targets').filter(Boolean) as Handset['targets'],
    polyphony: Number(values.text('polyphony')) || null,
    maxBytes: Number(values.text('maxBytes')) || null,
    forwardLock: values.text('forwardLock') !== '',
  };
  return id ? api.PUT('/v1/handsets/{id}', { params: { path: { id } }, body }) : api.POST('/v1/handsets', { body });
}

/** A list for each choice, and one more for the next. A format that is chosen twice keeps its better place. */
function TargetChoices({ initial }: { initial: string[] }): ReactNode {
  const [chosen, setChosen] = useState(initial);
  const lists = [...chosen, ''];
  return lists.map((target, index) => (
    <Select
      key={index}
      label={index === 0 ? 'Best format' : `Choice ${index + 1}`}
      name="targets"
      required={index === 0}
      options={TARGETS}
      value={target}
      onChange={(event) => setChosen([...new Set(lists.with(index, event.target.value))].filter(Boolean))}
    />
  ));
}

function HandsetForm({ handset, onClose }: { handset: Partial<Handset>; onClose: () => void }): ReactNode {
  const saving = useChange((values: FormValues) => save(values, handset.id));
  return (
    <Dialog isDrawer title={handset.name ?? 'New handset'} onClose={onClose}>
      <Form className="card stack" onSubmit={(values) => saving.run(values, onClose)}>
        <Field label="Name" name="name" required defaultValue={handset.name} />
        <Field label="User-Agent holds (* is any text)" name="userAgent" defaultValue={handset.userAgent ?? ''} />
        <Field label="Or its profile URL is" name="profileUrl" defaultValue={handset.profileUrl ?? ''} />
        <TargetChoices initial={handset.targets ?? []} />
        <Field
          label="Most notes at once"
          name="polyphony"
          type="number"
          min={RANGES.voices.min}
          max={RANGES.voices.max}
          defaultValue={handset.polyphony ?? ''}
        />
        <Field
          label="Largest file, in bytes"
          name="maxBytes"
          type="number"
          min={64}
          defaultValue={handset.maxBytes ?? ''}
        />
        <Check label="Forward lock" name="forwardLock" defaultChecked={handset.forwardLock} />
        <Failure error={saving.error} />
        <button className="primary">Save</button>
      </Form>
    </Dialog>
  );
}

export function Handsets(): ReactNode {
  const [edited, setEdited] = useState<Partial<Handset>>();
  const removal = useChange((id: string) => api.DELETE('/v1/handsets/{id}', { params: { path: { id } } }));
  return (
    <Card title="Handsets" actions={<button onClick={() => setEdited({})}>Add a handset</button>}>
      <p className="muted">
        A link for any handset picks its file from this table, and then by what the request accepts.
      </p>
      <Failure error={removal.error} />
      <Loaded query={useHandsets()}>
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
                Formats: ({ targets }) => targets.join(', '),
                Polyphony: ({ polyphony }) => polyphony,
                Largest: ({ maxBytes }) => maxBytes && formatBytes(maxBytes),
                _Actions: ({ id, name }) => (
                  <ConfirmButton
                    label="Remove"
                    subject={name}
                    consequence="Such a handset then gets whatever its request accepts."
                    onConfirm={() => removal.run(id)}
                  />
                ),
              }}
            />
          )
        }
      </Loaded>
      {edited && <HandsetForm handset={edited} onClose={() => setEdited(undefined)} />}
    </Card>
  );
}
