import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange, useScope } from '../api/queries.js';
import type { Tone } from '../api/types.js';
import { formatDate, formatTime, plural } from '../ui/format.js';
import { ConfirmButton } from '../ui/forms.js';
import { describeRights, DiagnosticList } from '../ui/reports.js';
import { Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Drawer, Facts } from '../ui/surfaces.js';
import { nameOf, PlayButton } from './PlayButton.js';
import { Renditions, toneFile } from './Renditions.js';
import { ToneForm } from './ToneForm.js';
import type { Preview } from './use-preview.js';
import { useTone } from './use-tone.js';

interface ToneDetailProps {
  id: string;
  preview: Preview;
  onSelect: (id: string) => void;
  onOpen: (file: File) => void;
  onClose: () => void;
}

function Thumbnail({ id }: { id: string }): ReactNode {
  const params = { path: { id }, query: { width: 1000, height: 200 } };
  const { data } = useQuery({
    queryKey: ['thumbnail', id],
    queryFn: () => answerOf(api.GET('/v1/tones/{id}/thumbnail.png', { params, parseAs: 'blob' })),
  });
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = data && URL.createObjectURL(data);
    setUrl(made);
    return () => URL.revokeObjectURL(made ?? '');
  }, [data]);
  return url ? <img className="thumbnail" src={url} alt="Piano roll" /> : <div className="thumbnail" />;
}

function Duplicates({ id, onSelect }: Pick<ToneDetailProps, 'id' | 'onSelect'>): ReactNode {
  const query = useQuery({
    queryKey: ['duplicates', id],
    queryFn: () => answerOf(api.GET('/v1/tones/{id}/duplicates', { params: { path: { id } } })),
  });
  return (
    <Card title="Likely duplicates">
      <Loaded query={query}>
        {({ items }) => (
          <ul className="entries">
            {items.length === 0 && <li className="muted">No other tone has this melody.</li>}
            {items.map((other) => (
              <li key={other.id} className="row">
                <button className="link grow" onClick={() => onSelect(other.id)}>
                  {nameOf(other)}
                </button>
                <Badge>{(other.format ?? '').toUpperCase()}</Badge>
                <span className="muted">{Math.round(100 * other.similarity)}% alike</span>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Card>
  );
}

function ToneSummary({ tone, preview, onOpen, onClose }: { tone: Tone } & ToneDetailProps): ReactNode {
  const { id, status, format, variant, noteCount, durationMs, rights, custom, error } = tone;
  const opening = useMutation({ mutationFn: () => toneFile(id, 'original'), onSuccess: onOpen });
  const removal = useChange('tones', () => api.DELETE('/v1/tones/{id}', { params: { path: { id } } }));
  return (
    <section className="card stack" aria-label="Summary">
      {status === 'ready' && <Thumbnail id={id} />}
      <div className="row">
        <PlayButton tone={tone} preview={preview} />
        <span className="grow">
          <Badge>{status}</Badge>
        </span>
        <button className="compact" onClick={() => opening.mutate()}>
          Open in the workbench
        </button>
        {useScope('write') && (
          <ConfirmButton label="Delete" onConfirm={() => removal.mutate(undefined, { onSuccess: onClose })} />
        )}
      </div>
      <Failure error={opening.error ?? removal.error ?? (error && new Error(error.message))} />
      <Facts
        facts={[
          ['File', tone.fileName],
          ['Format', format && `${format.toUpperCase()} (${variant})`],
          ['Length', durationMs !== null && `${formatTime(durationMs)}, ${plural(noteCount ?? 0, 'note')}`],
          ['Copying', rights && describeRights(rights)],
          ['Added', formatDate(tone.createdAt)],
          ...Object.entries(custom).map(([name, value]): [string, string] => [name, String(value)]),
        ]}
      />
    </section>
  );
}

export function ToneDetail(props: ToneDetailProps): ReactNode {
  const query = useTone(props.id);
  return (
    <Drawer title={query.data ? nameOf(query.data) : 'Tone'} onClose={props.onClose}>
      <Loaded query={query}>
        {(tone) => (
          <div key={tone.id} className="stack">
            <ToneSummary tone={tone} {...props} />
            <ToneForm tone={tone} />
            <Renditions tone={tone} />
            {tone.status === 'ready' && <Duplicates {...props} />}
            {tone.diagnostics.length > 0 && (
              <Card title="Diagnostics">
                <DiagnosticList diagnostics={tone.diagnostics} />
              </Card>
            )}
          </div>
        )}
      </Loaded>
    </Drawer>
  );
}
