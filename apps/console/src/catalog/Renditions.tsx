import type { ReactNode } from 'react';
import { answerOf, api, fileOf } from '../api/client.js';
import { useChange, useTargets } from '../api/queries.js';
import type { Loss, Target, Tone } from '../api/types.js';
import { formatBytes } from '../ui/format.js';
import { CopyButton, Select, submitting } from '../ui/forms.js';
import { Icon } from '../ui/Icon.js';
import { LossList } from '../ui/reports.js';
import { saveFile } from '../ui/save-file.js';
import { Busy, Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

type FileTarget = Target | 'original';
type Entry = { target: FileTarget | 'preview.mp3'; bytes: number; losses?: Loss[] };

export function toneFile(id: string, target: Entry['target']): Promise<File> {
  if (target === 'preview.mp3') {
    return fileOf(
      api.GET('/v1/tones/{id}/preview.{format}', { params: { path: { id, format: 'mp3' } }, parseAs: 'blob' }),
    );
  }
  return fileOf(api.GET('/v1/tones/{id}/files/{target}', { params: { path: { id, target } }, parseAs: 'blob' }));
}

export function Renditions({ tone }: { tone: Tone }): ReactNode {
  const params = { path: { id: tone.id } };
  const download = useChange('tone', async (target: Entry['target']) => {
    const file = await toneFile(tone.id, target);
    saveFile(file, file.name);
  });
  const entries: Entry[] = [
    { target: 'original', bytes: tone.original.bytes },
    ...(tone.renditions as Entry[]),
    ...tone.previews.flatMap(({ format, bytes }): Entry[] =>
      format === 'mp3' ? [{ target: 'preview.mp3', bytes }] : [],
    ),
  ];
  const others = useTargets().filter(({ name }) => !entries.some(({ target }) => target === name));
  const isReady = tone.status === 'ready';
  const handsetLink = async (): Promise<string> =>
    (await answerOf(api.POST('/v1/tones/{id}/handset-links', { params, body: {} }))).url;
  return (
    <Card title="Files" actions={isReady && <CopyButton label="Copy link for any handset" text={handsetLink} />}>
      <ul className="entries">
        {entries.map(({ target, bytes, losses = [] }) => (
          <li key={target} aria-label={target}>
            <div className="row">
              <span className="grow">
                <strong>{target}</strong> <span className="muted">{formatBytes(bytes)}</span>
              </span>
              {isReady && (
                <CopyButton
                  label="Copy signed link"
                  text={async () =>
                    (await answerOf(api.POST('/v1/tones/{id}/links', { params, body: { target } }))).url
                  }
                />
              )}
              <button className="compact" aria-label={`Download ${target}`} onClick={() => download.mutate(target)}>
                <Icon name="download" />
              </button>
            </div>
            {losses.length > 0 && (
              <details className="small">
                <summary className="muted">What it lost ({losses.length})</summary>
                <LossList losses={losses} />
              </details>
            )}
          </li>
        ))}
        {tone.unavailable.map(({ name, error }) => (
          <li key={name} className="muted">
            <strong>{name}</strong> cannot be made: {error.message}
          </li>
        ))}
      </ul>
      {isReady && others.length > 0 && (
        <form
          className="row fields"
          onSubmit={submitting((values) => download.mutate(values.text('target') as Target))}
        >
          <Select
            grow
            label="Another target"
            name="target"
            options={Object.fromEntries(others.map(({ name, description }) => [name, `${description} (${name})`]))}
          />
          <button disabled={download.isPending}>Make and download</button>
        </form>
      )}
      {download.isPending && <Busy>Fetching…</Busy>}
      <Failure error={download.error} />
    </Card>
  );
}
