import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange } from '../api/actions.js';
import type { Webhook } from '../api/types.js';
import { formatDate } from '../ui/format.js';
import { ConfirmButton } from '../ui/buttons.js';
import { Checks, Field, Form, type FormValues } from '../ui/forms.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Dialog, Table } from '../ui/surfaces.js';
import { Secret } from './Secret.js';

const POLL_MS = 2000;

/** Whether each is ticked at first. The compiler asks for every event of the API. */
const EVENTS: Record<Webhook['events'][number], boolean> = {
  'tone.ready': true,
  'tone.rejected': true,
  'tone.updated': false,
  'tone.published': false,
  'tone.unpublished': false,
  'tone.deleted': false,
  'tone.restored': false,
  'import.done': true,
  'import.failed': true,
};
const NAMES = Object.keys(EVENTS) as Webhook['events'];

function Deliveries({ webhook: { id, url }, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const deliveries = useQuery({
    queryKey: ['webhooks', id],
    queryFn: () => answerOf(api.GET('/v1/webhooks/{id}/deliveries', { params: { path: { id } } })),
    refetchInterval: POLL_MS,
  });
  return (
    <Dialog isDrawer title={url} onClose={onClose}>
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
    </Dialog>
  );
}

export function Webhooks(): ReactNode {
  const [opened, setOpened] = useState<Webhook>();
  const webhooks = useQuery({ queryKey: ['webhooks'], queryFn: () => answerOf(api.GET('/v1/webhooks')) });
  const creation = useChange((values: FormValues) =>
    answerOf(
      api.POST('/v1/webhooks', {
        body: { url: values.text('url'), events: values.all('events') as Webhook['events'] },
      }),
    ),
  );
  const switching = useChange(({ id, enabled }: Webhook) =>
    api.PATCH('/v1/webhooks/{id}', { params: { path: { id } }, body: { enabled: !enabled } }),
  );
  const removal = useChange((id: string) => api.DELETE('/v1/webhooks/{id}', { params: { path: { id } } }));
  return (
    <Card title="Webhooks">
      <Form className="row fields" onSubmit={(values) => creation.run(values, () => values.reset())}>
        <Field grow label="URL" name="url" type="url" required placeholder="https://" />
        <Checks label="Events" name="events" options={NAMES} checked={NAMES.filter((name) => EVENTS[name])} />
        <button className="primary">Add webhook</button>
      </Form>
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
                    onChange={() => switching.run(webhook)}
                  />
                ),
                _Actions: ({ id, url }) => (
                  <ConfirmButton
                    label="Remove"
                    subject="this webhook"
                    consequence={`Nothing more is sent to ${url}, and its secret is lost.`}
                    onConfirm={() => removal.run(id)}
                  />
                ),
              }}
            />
          )
        }
      </Loaded>
      {opened && <Deliveries webhook={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}
