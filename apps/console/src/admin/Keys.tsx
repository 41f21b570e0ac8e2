import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange, usePrincipal } from '../api/queries.js';
import type { Scope } from '../api/types.js';
import { formatDate } from '../ui/format.js';
import { Checks, ConfirmButton, Field, type FormValues, submitting } from '../ui/forms.js';
import { Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Table } from '../ui/surfaces.js';
import { Secret } from './Secret.js';

const SCOPES: Scope[] = ['read', 'write', 'admin'];

export function Keys(): ReactNode {
  const ownId = usePrincipal().data?.key.id;
  const keys = useQuery({ queryKey: ['keys'], queryFn: () => answerOf(api.GET('/v1/keys')) });
  const creation = useChange('keys', (values: FormValues) =>
    answerOf(api.POST('/v1/keys', { body: { name: values.text('name'), scopes: values.all('scopes') as Scope[] } })),
  );
  const revocation = useChange('keys', (id: string) => api.DELETE('/v1/keys/{id}', { params: { path: { id } } }));
  return (
    <Card title="API keys">
      <form
        className="row fields"
        onSubmit={submitting((values) => creation.mutate(values, { onSuccess: () => values.reset() }))}
      >
        <Field grow label="Name" name="name" required placeholder="What it is for" />
        <Checks label="Scopes" name="scopes" options={SCOPES} checked={['read']} />
        <button className="primary">Create key</button>
      </form>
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
              _State: ({ id, revokedAt }) => {
                if (revokedAt || id === ownId) return <Badge>{revokedAt ? 'revoked' : 'in use here'}</Badge>;
                return <ConfirmButton label="Revoke" onConfirm={() => revocation.mutate(id)} />;
              },
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}
