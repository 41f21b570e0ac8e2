import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange } from '../api/queries.js';
import type { Webhook } from '../api/types.js';
import { formatDate } from '../ui/format.js';
import { Checks, ConfirmButton, Field, type FormValues, submitting } from '../ui/forms.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Drawer, Table } from '../ui/surfaces.js';
import { Secret } from './Secret.js';

const EVENTS: Webhook['events'] = ['tone.ready', 'tone.rejected', 'import.done', 'import.failed'];

function Deliveries({ webhook: { id, url }, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const deliveries = useQuery({
    queryKey: ['webhooks', id],
    queryFn: () => answerOf(api.GET('/v1/webhooks/{id}/deliveries', { params: { path: { id } } })),
  });
  return (
    <Drawer title={url} onClose={onClose}>
      <Card title="Latest messages">
        <Loaded query={deliveries}>
          {({ items }) =>
            items.length === 0 ? (
              <Empty title="Nothing has been sent yet" />
            ) : (
              <Table
                label="List of messages"
                rows={items}
                columns={{
                  When: ({ createdAt }) => formatDate(createdAt),
                  Event: ({ type }) => type,
                  Status: ({ status }) => <Badge>{status}</Badge>,
                  Tries: ({ attempts }) => attempts,
                  Answer: ({ error, responseStatus }) => error ?? responseStatus,
                }}
              />
            )
          }
        </Loaded>
      </Card>
    </Drawer>
  );
}

export function Webhooks(): ReactNode {
  const [opened, setOpened] = useState<Webhook>();
  const webhooks = useQuery({ queryKey: ['webhooks'], queryFn: () => answerOf(api.GET('/v1/webhooks')) });
  const creation = useChange('webhooks', (values: FormValues) =>
    answerOf(
      api.POST('/v1/webhooks', {
        body: { url: values.text('url'), events: values.all('events') as Webhook['events'] },
      }),
    ),
  );
  const switching = useChange('webhooks', ({ id, enabled }: Webhook) =>
    api.PATCH('/v1/webhooks/{id}', { params: { path: { id } }, body: { enabled: !enabled } }),
  );
  const removal = useChange('webhooks', (id: string) => api.DELETE('/v1/webhooks/{id}', { params: { path: { id } } }));
  return (
    <Card title="Webhooks">
      <form
        className="row fields"
        onSubmit={submitting((values) => creation.mutate(values, { onSuccess: () => values.reset() }))}
      >
        <Field grow label="URL" name="url" type="url" required placeholder="https://" />
        <Checks label="Events" name="events" options={EVENTS} checked={EVENTS} />
        <button className="primary">Add webhook</button>
      </form>
      <Secret secret={creation.data?.secret} />
      <Failure error={creation.error ?? switching.error ?? removal.error} />
      <Loaded query={webhooks}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="No webhooks">Add one to hear of finished tones and imports.</Empty>
          ) : (
            <Table
              label="List of webhooks"
              rows={items}
              columns={{
                URL: (webhook) => (
                  <button className="link" onClick={() => setOpened(webhook)}>
                    {webhook.url}
                  </button>
                ),
                Events: ({ events }) => events.join(', '),
                On: (webhook) => (
                  <input
                    type="checkbox"
                    aria-label={`Send to ${webhook.url}`}
                    checked={webhook.enabled}
                    onChange={() => switching.mutate(webhook)}
                  />
                ),
                _Actions: ({ id }) => <ConfirmButton label="Remove" onConfirm={() => removal.mutate(id)} />,
              }}
            />
          )
        }
      </Loaded>
      {opened && <Deliveries webhook={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}
