import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useAction, useChange } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { Tone } from '../api/types.js';
import { Button, ConfirmButton } from '../ui/buttons.js';
import { formatDate, formatTime, formatVariant, plural } from '../ui/format.js';
import { Picture } from '../ui/Picture.js';
import { describeRights, DiagnosticList } from '../ui/reports.js';
import { Failure, Loaded } from '../ui/states.js';
import { Badge, Card, Dialog, Facts } from '../ui/surfaces.js';
import { useBenches } from '../workbench/bench.js';
import { Artwork } from './Artwork.js';
import { History } from './History.js';
import { Links } from './Links.js';
import { Offers } from './Offers.js';
import { PlayButton } from './PlayButton.js';
import { PublishButtons, usePublishing } from './Publishing.js';
import { Renditions } from './Renditions.js';
import { saleStateOf } from './sale.js';
import { ToneForm } from './ToneForm.js';
import { nameOf, toneFile, useTone } from './tones.js';
import type { Preview } from './use-preview.js';

interface ToneDetailProps {
  id: string;
  preview: Preview;
  /** Opens another tone, or none. */
  onOpen: (id?: string) => void;
}

function Thumbnail({ tone: { id, original } }: { tone: Tone }): ReactNode {
  const params = { path: { id }, query: { width: 1000, height: 200 } };
  const load = (): Promise<Blob> => answerOf(api.GET('/v1/tones/{id}/thumbnail.png', { params, parseAs: 'blob' }));
  return <Picture identity={original.sha256} className="thumbnail" alt="Piano roll" load={load} />;
}

function Duplicates({ id, onOpen }: Omit<ToneDetailProps, 'preview'>): ReactNode {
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
                <button className="link grow" onClick={() => onOpen(other.id)}>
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

function ToneSummary({ tone, preview, onOpen }: { tone: Tone } & Omit<ToneDetailProps, 'id'>): ReactNode {
  const { id, status, format, variant, noteCount, durationMs, rights, error } = tone;
  const [benches, publishing] = [useBenches(), usePublishing()];
  const opening = useAction(() => toneFile(id, 'original'));
  const removal = useChange(async () => {
    await api.DELETE('/v1/tones/{id}', { params: { path: { id } } });
    // Before all is fetched again, which would ask for this tone too.
    flushSync(() => onOpen());
  });
  const length = durationMs !== null && [formatTime(durationMs), ...(noteCount ? [plural(noteCount, 'note')] : [])];
  return (
    <section className="card stack" aria-label="Summary">
      {status === 'ready' && !!noteCount && <Thumbnail tone={tone} />}
      <div className="row">
        <PlayButton tone={tone} preview={preview} />
        <Badge>{saleStateOf(tone)}</Badge>
        <span className="grow" />
        {useScope('write') && (
          <>
            <PublishButtons tone={tone} publishing={publishing} />
            <ConfirmButton
              label="Delete"
              subject={nameOf(tone)}
              consequence="Every link to it stops working. It can be restored for a time, under Deleted."
              onConfirm={() => removal.run()}
            />
          </>
        )}
        <Button className="compact" onClick={() => opening.run(undefined, (file) => benches.open([file]))}>
          Open in the workbench
        </Button>
      </div>
      <Failure error={opening.error ?? removal.error ?? publishing.error ?? error} />
      <Facts
        facts={[
          ['File', tone.fileName],
          ['Format', format && formatVariant(format, variant)],
          ['Length', length && length.join(', ')],
          ['Copying', rights && describeRights(rights)],
          ['Added', formatDate(tone.createdAt)],
        ]}
      />
    </section>
  );
}

export function ToneDetail({ id, preview, onOpen }: ToneDetailProps): ReactNode {
  const query = useTone(id);
  return (
    <Dialog isDrawer title={query.data ? nameOf(query.data) : 'Tone'} onClose={() => onOpen()}>
      <Loaded query={query}>
        {(tone) => (
          <div key={tone.id} className="stack">
            <ToneSummary tone={tone} preview={preview} onOpen={onOpen} />
            <ToneForm tone={tone} />
            <Offers tone={tone} />
            <Artwork tone={tone} />
            <Renditions tone={tone} />
            {tone.status === 'ready' && <Links tone={tone} />}
            {tone.status === 'ready' && <Duplicates id={id} onOpen={onOpen} />}
            <History tone={tone} />
            {tone.diagnostics.length > 0 && (
              <Card title="Diagnostics">
                <DiagnosticList diagnostics={tone.diagnostics} />
              </Card>
            )}
          </div>
        )}
      </Loaded>
    </Dialog>
  );
}
