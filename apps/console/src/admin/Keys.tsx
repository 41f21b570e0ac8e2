import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange } from '../api/actions.js';
import { usePrincipal } from '../api/queries.js';
import type { Scope } from '../api/types.js';
import { formatDate } from '../ui/format.js';
import { ConfirmButton } from '../ui/buttons.js';
import { Checks, Field, Form, type FormValues } from '../ui/forms.js';
import { Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';
import { Secret } from './Secret.js';

const SCOPES: Scope[] = ['read', 'write', 'admin', 'storefront'];

export function Keys(): ReactNode {
  const ownId = usePrincipal().data?.key.id;
  const keys = useQuery({ queryKey: ['keys'], queryFn: () => answerOf(api.GET('/v1/keys')) });
  const creation = useChange((values: FormValues) =>
    answerOf(api.POST('/v1/keys', { body: { name: values.text('name'), scopes: values.all('scopes') as Scope[] } })),
  );
  const revocation = useChange((id: string) => api.DELETE('/v1/keys/{id}', { params: { path: { id } } }));
  return (
    <Card title="API keys">
      <Form className="row fields" onSubmit={(values) => creation.run(values, () => values.reset())}>
        <Field grow label="Name" name="name" required placeholder="What it is for" />
        <Checks label="Scopes" name="scopes" options={SCOPES} checked={['read']} />
        <button className="primary">Create key</button>
      </Form>
      <Secret secret={creation.data?.secret} />
      <Failure error={creation.error ?? revocation.error} />
      <Loaded query={keys}>
        {({ items }) => (
          <Table
            label="List of keys"
            rows={items}
            columns={{
              Name: ({ name }) => name,
              Key: ({ hint }) => <code>{hint}</code>,
              Scopes: ({ scopes }) => scopes.join(', '),
              Created: ({ createdAt }) => formatDate(createdAt),
              _State: ({ id, name, revokedAt }) => {
                if (revokedAt || id === ownId) return <Badge>{revokedAt ? 'revoked' : 'in use here'}</Badge>;
                return (
                  <ConfirmButton
                    label="Revoke"
                    subject={`the key ${name}`}
                    consequence="Whatever uses it stops working, for good."
                    onConfirm={() => revocation.run(id)}
                  />
                );
              },
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}
