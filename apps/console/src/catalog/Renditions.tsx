import type { ReactNode } from 'react';
import { TARGET_NAMES } from '#media';
import { useChange } from '../api/actions.js';
import { api, toneBody } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { Target, Tone } from '../api/types.js';
import { DownloadButton } from '../ui/buttons.js';
import { FilePicker } from '../ui/FilePicker.js';
import { formatBytes } from '../ui/format.js';
import { choicesOf, Form, Select } from '../ui/forms.js';
import { LossList } from '../ui/reports.js';
import { saveFile } from '../ui/save-file.js';
import { Busy, Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';
import { describeTarget } from '../ui/targets.js';
import { groupFiles } from '../workbench/bench.js';
import { toneFile, type ToneFileName } from './tones.js';

/** The files that a tone has, those that are being made again included. */
export function fileNamesOf({ renditions, remaking, status }: Tone): ToneFileName[] {
  const has = (name: Target): boolean => remaking.includes(name) || renditions.some(({ target }) => target === name);
  return status === 'ready' ? ['original', ...TARGET_NAMES.filter(has), 'preview.mp3'] : ['original'];
}

function Entry({ tone, name }: { tone: Tone; name: ToneFileName }): ReactNode {
  const rendition = tone.renditions.find(({ target }) => target === name);
  const preview = tone.previews.find(({ format }) => `preview.${format}` === name);
  const bytes = (name === 'original' ? tone.original : (rendition ?? preview))?.bytes;
  return (
    <li aria-label={name}>
      <div className="row">
        <span className="grow">
          <strong>{name}</strong>{' '}
          <span className="muted">{tone.remaking.includes(name) ? 'being updated…' : bytes && formatBytes(bytes)}</span>
        </span>
        <DownloadButton aria-label={`Download ${name}`} file={() => toneFile(tone.id, name)} />
      </div>
      {rendition && rendition.losses.length > 0 && (
        <details className="small">
          <summary className="muted">What it lost ({rendition.losses.length})</summary>
          <LossList losses={rendition.losses} />
        </details>
      )}
    </li>
  );
}

export function Renditions({ tone }: { tone: Tone }): ReactNode {
  const { id, replacement } = tone;
  const making = useChange(async (target: Target) => saveFile(await toneFile(id, target)));
  const replacing = useChange((files: File[]) =>
    api.PUT('/v1/tones/{id}/file', { params: { path: { id } }, ...toneBody(groupFiles(files)[0]) }),
  );
  const names = fileNamesOf(tone);
  const others = TARGET_NAMES.filter((name) => !names.includes(name));
  const picker = useScope('write') && (
    <FilePicker isMinor multiple label="Replace the original" onFiles={replacing.run} />
  );
  return (
    <Card title="Files" actions={picker}>
      {(replacing.isPending || replacement?.status === 'processing') && (
        <Busy>The old file is served until the new one is ready…</Busy>
      )}
      <Failure error={replacing.error} />
      {replacement?.error && (
        <Failure error={{ ...replacement.error, message: `The new file was rejected. ${replacement.error.message}` }} />
      )}
      <ul className="entries">
        {names.map((name) => (
          <Entry key={name} tone={tone} name={name} />
        ))}
        {tone.unavailable.map(({ name, error }) => (
          <li key={name} className="muted">
            <strong>{name}</strong> cannot be made: {error.message}
          </li>
        ))}
      </ul>
      {tone.status === 'ready' && others.length > 0 && (
        <Form className="row fields" onSubmit={(values) => making.run(values.text('target') as Target)}>
          <Select grow label="Another format" name="target" options={choicesOf(others, describeTarget)} />
          <button>Make and download</button>
        </Form>
      )}
      {making.isPending && <Busy>Making it…</Busy>}
      <Failure error={making.error} />
    </Card>
  );
}
