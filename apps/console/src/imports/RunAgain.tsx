import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { useChange } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import type { Import, QueryOf } from '../api/types.js';
import { Field, Form, type FormValues, Select } from '../ui/forms.js';
import { useKept } from '../ui/kept.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';
import { IMPORT_CHOICES, labelOf } from '../ui/wording.js';

/** Each with what happens while it is empty. */
const TYPED_OPTIONS = {
  currency: 'As the prices say',
  provider: 'None',
  manifest: 'Detect',
  sheet: 'All',
  encoding: 'Detect',
  nameEncoding: 'Detect',
  uses: 'None',
};

const NOTHING_TYPED: Readonly<Record<string, string>> = {};

/** Reads the archive again, or runs a dry run for real, with the options that settle what was ambiguous. */
export function RunAgain({
  view: { id, dryRun, counts, options },
  columns,
}: {
  view: Import;
  columns: string;
}): ReactNode {
  const [, navigate] = useLocation();
  const again = useChange((values: FormValues) => {
    // Every option is sent, since an empty one clears what was set before.
    const given = Object.keys({ ...TYPED_OPTIONS, ...IMPORT_CHOICES }).map((name) => [name, values.text(name)]);
    const query = {
      ...(Object.fromEntries(given) as QueryOf<'importsRetry'>),
      columns,
      rescue: values.text('rescue') !== '',
    };
    const params = { path: { id }, query };
    return answerOf(
      values.text('forReal')
        ? api.POST('/v1/imports/{id}/run', { params })
        : api.POST('/v1/imports/{id}/retry', { params }),
    );
  });
  const [typed, keep] = useKept(`options of ${id}`, NOTHING_TYPED);
  const bind = (name: string): { value: string; onChange: (event: { target: { value: string } }) => void } => ({
    value: typed[name] ?? String(options[name as keyof typeof options] || ''),
    onChange: ({ target }) => keep((current) => ({ ...current, [name]: target.value })),
  });
  return (
    <Card title="How to read it">
      <Form onSubmit={(values) => again.run(values, (next) => navigate(`/imports/${next.id}`))}>
        <div className="form-grid">
          {Object.entries(IMPORT_CHOICES).map(([name, choices]) => (
            <Select key={name} label={labelOf(name)} name={name} options={choices} {...bind(name)} />
          ))}
          {Object.entries(TYPED_OPTIONS).map(([name, placeholder]) => (
            <Field key={name} label={labelOf(name)} name={name} placeholder={placeholder} {...bind(name)} />
          ))}
        </div>
        <Failure error={again.error} />
        <div className="row">
          <button className={dryRun ? undefined : 'primary'}>
            {dryRun ? 'Check again' : counts.rejected > 0 ? 'Retry the failures' : 'Read again'}
          </button>
          {dryRun && (
            <button className="primary" name="forReal" value="true">
              Import for real
            </button>
          )}
          <span className="muted small">With these options and the meanings of the columns.</span>
        </div>
      </Form>
    </Card>
  );
}
