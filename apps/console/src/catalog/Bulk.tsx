import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'wouter';
import { useAction, useChange } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import { queryClient, refresh } from '../api/queries.js';
import type { BulkOutcome, BulkRequest } from '../api/types.js';
import { Button, ConfirmButton } from '../ui/buttons.js';
import { parseList, parsePrice, plural } from '../ui/format.js';
import { Check, Field, Form, type FormValues } from '../ui/forms.js';
import { useKept } from '../ui/kept.js';
import { Failure } from '../ui/states.js';
import { Dialog } from '../ui/surfaces.js';
import { labelOf, plainWords } from '../ui/wording.js';
import type { Selection } from './use-selection.js';

const POLL_MS = 500;
const FAILURES_SHOWN = 10;

type Work = Omit<BulkRequest, 'ids' | 'filter'>;

const WORK: [label: string, work: Work, consequence: string][] = [
  ['Publish', { change: { publication: 'published' } }, 'They go on sale wherever their offers allow.'],
  ['Withdraw', { change: { publication: 'withdrawn' } }, 'Every link to them stops working.'],
  ['Remake', { remake: true }, 'Their files are made again. The old ones are served meanwhile.'],
  ['Delete', { delete: true }, 'Every link to them stops working. They can be restored for a time, under Deleted.'],
];

const FIELDS: Record<string, (text: string) => unknown> = {
  price: parsePrice,
  currency: String,
  territories: parseList,
  availableFrom: String,
  availableUntil: String,
  genre: String,
  tags: parseList,
  artist: String,
  label: String,
  album: String,
};

function changeIn(values: FormValues): Work {
  const given = Object.entries(FIELDS).filter(([field]) => values.text(field) !== '');
  if (given.length === 0) throw new Error('Fill in at least one field');
  return { change: Object.fromEntries(given.map(([field, parse]) => [field, parse(values.text(field))])) };
}

function BulkEdit({ subject, start }: { subject: string; start: (work: Work) => Promise<void> }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const editing = useAction((values: FormValues) => start(changeIn(values)));
  return (
    <>
      <Button className="compact" onClick={() => setOpen(true)}>
        Edit
      </Button>
      {isOpen && (
        <Dialog title={`Edit ${subject}`} onClose={() => setOpen(false)}>
          <Form onSubmit={editing.run}>
            <p className="muted">What you fill in replaces what each tone has. An empty field changes nothing.</p>
            <div className="form-grid">
              {Object.keys(FIELDS).map((field) => (
                <Field
                  key={field}
                  label={labelOf(field)}
                  name={field}
                  type={field.startsWith('available') ? 'date' : 'text'}
                />
              ))}
            </div>
            <Failure error={editing.error} />
            <button className="primary">Apply</button>
          </Form>
        </Dialog>
      )}
    </>
  );
}

function Outcome({ outcome: { total, changed, unchanged, failed, failures } }: { outcome: BulkOutcome }): ReactNode {
  return (
    <div className="grow">
      <p role="status">
        Of {plural(total, 'tone')}: {changed} changed, {unchanged} unchanged, {failed} failed
      </p>
      <ul className="bad small">
        {failures.slice(0, FAILURES_SHOWN).map(({ id, error }) => (
          <li key={id}>
            <Link href={`/catalog?tone=${id}`}>This tone</Link>: {plainWords(error.message)}
          </li>
        ))}
      </ul>
    </div>
  );
}

const isOver = (job?: { status: string }): boolean => job?.status === 'done' || job?.status === 'failed';

interface Started {
  id: string;
  label: string;
}

const NONE_STARTED: Started[] = [];

function Progress({ id, label, onDismiss }: Started & { onDismiss: () => void }): ReactNode {
  const params = { path: { id } };
  const {
    data: job,
    error,
    refetch,
  } = useQuery({
    queryKey: ['job', id],
    queryFn: () => answerOf(api.GET('/v1/jobs/{id}', { params })),
    refetchInterval: ({ state }) => !state.error && !isOver(state.data) && POLL_MS,
  });
  const cancelling = useChange(() => api.POST('/v1/jobs/{id}/cancel', { params }));
  const hasEnded = isOver(job);
  const wasStopped = job?.error?.code === 'job-cancelled';
  // The tones are changed well before their files are made, which is when the job ends.
  const areAllChanged = job?.progress === 1;
  useEffect(() => void ((areAllChanged || hasEnded) && refresh()), [areAllChanged, hasEnded]);
  return (
    <div className="card row">
      {!hasEnded && <progress aria-label="Tones done" value={job?.progress} />}
      <strong>{label}</strong>
      {!hasEnded && <span className="muted">{areAllChanged ? 'Making their files…' : 'Working…'}</span>}
      {wasStopped && <span className="warn">Stopped. What was changed stays so.</span>}
      {job?.outcome && <Outcome outcome={job.outcome} />}
      <Button className="compact" onClick={hasEnded || error ? onDismiss : () => cancelling.run()}>
        {hasEnded || error ? 'Dismiss' : 'Stop here'}
      </Button>
      <Failure
        error={error ?? cancelling.error ?? (wasStopped ? null : job?.error)}
        retry={error ? refetch : undefined}
      />
    </div>
  );
}

/** Acts on the selected tones, and follows the jobs that do it. */
export function Bulk({ selection }: { selection: Selection }): ReactNode {
  const [jobs, setJobs] = useKept('bulk jobs', NONE_STARTED);
  const start = async (work: Work): Promise<void> => {
    const { id } = await answerOf(api.POST('/v1/tones/bulk', { body: { ...selection.tones, ...work } }));
    const label = WORK.find(([, each]) => each === work)?.[0] ?? 'Edit';
    // An earlier job that is still running stays in sight, so that it can be stopped.
    const isRunning = (job: Started): boolean => !isOver(queryClient.getQueryData(['job', job.id]));
    setJobs((earlier) => [...earlier.filter(isRunning), { id, label }]);
    selection.setAll(false);
  };
  const starting = useAction(start);
  const subject = selection.description;
  return (
    <>
      <div className="row bulk" role="group" aria-label="Selected tones">
        <Check
          label="Select all"
          checked={selection.isAll}
          onChange={({ target }) => selection.setAll(target.checked)}
        />
        {selection.tones && (
          <>
            <strong>Selected: {subject}</strong>
            <BulkEdit subject={subject} start={start} />
            {WORK.map(([label, work, consequence]) => (
              <ConfirmButton
                key={label}
                {...{ label, subject, consequence }}
                isHarmless={!work.delete}
                onConfirm={() => starting.run(work)}
              />
            ))}
          </>
        )}
      </div>
      <Failure error={starting.error} />
      {jobs.map((job) => (
        <Progress key={job.id} {...job} onDismiss={() => setJobs((all) => all.filter((each) => each !== job))} />
      ))}
    </>
  );
}
