import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { answerOf, api } from '../api/client.js';
import { useChange } from '../api/queries.js';
import type { Import, QueryOf } from '../api/types.js';
import { Field, Select, submitting } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

const OPTION_NAMES = ['dateOrder', 'decimal', 'currency', 'encoding', 'columns', 'provider', 'unlisted', 'uses'];
const DATE_ORDERS = { '': 'Detect', dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' };

/** Retries the failures, or runs a dry run for real, with the options that settle what was ambiguous. */
export function RunAgain({ view: { id, status, dryRun, counts, options, undo } }: { view: Import }): ReactNode {
  const [, navigate] = useLocation();
  const again = useChange('imports', (query: QueryOf<'importsRetry'>) => {
    const params = { path: { id }, query };
    return answerOf(
      dryRun ? api.POST('/v1/imports/{id}/run', { params }) : api.POST('/v1/imports/{id}/retry', { params }),
    );
  });
  if (status === 'running' || undo) return null;
  const submit = submitting((values) => {
    // An empty value clears an option.
    const given = [...OPTION_NAMES.map((name) => [name, values.text(name)]), ['rescue', values.text('rescue') !== '']];
    again.mutate(Object.fromEntries(given) as QueryOf<'importsRetry'>, {
      onSuccess: (next) => navigate(`/imports/${next.id}`),
    });
  });
  return (
    <Card title={dryRun ? 'Import' : 'Retry'}>
      <form className="stack" onSubmit={submit}>
        <div className="form-grid">
          <Select label="Dates" name="dateOrder" options={DATE_ORDERS} defaultValue={options.dateOrder} />
          <Select
            label="Decimal mark"
            name="decimal"
            options={{ '': 'Detect', point: 'Point', comma: 'Comma' }}
            defaultValue={options.decimal}
          />
          <Field
            label="Currency of bare prices"
            name="currency"
            placeholder="EUR"
            maxLength={3}
            defaultValue={options.currency}
          />
          <Field
            label="Encoding of the manifest"
            name="encoding"
            placeholder="Detect"
            defaultValue={options.encoding}
          />
          <Field label="Columns" name="columns" placeholder="Nr=sku,Notes=ignore" defaultValue={options.columns} />
          <Field label="Provider" name="provider" defaultValue={options.provider} />
          <Field label="Further DDEX uses that sell" name="uses" defaultValue={options.uses} />
          <Select
            label="Files without a row"
            name="unlisted"
            options={{ '': 'Enter as drafts', publish: 'Publish' }}
            defaultValue={options.unlisted === 'publish' ? 'publish' : ''}
          />
          <Select
            label="Damaged files"
            name="rescue"
            options={{ '': 'Reject', true: 'Take what can be saved' }}
            defaultValue={options.rescue ? 'true' : ''}
          />
        </div>
        <Failure error={again.error} />
        <div className="row">
          <button className="primary" disabled={again.isPending}>
            {dryRun ? 'Import for real' : counts.rejected > 0 ? 'Retry the failures' : 'Read again'}
          </button>
        </div>
      </form>
    </Card>
  );
}
