import './workbench.css';
import type { ReactNode } from 'react';
import { TONE_FORMAT_TITLES } from '#media';
import { Button } from '../ui/buttons.js';
import { FilePicker } from '../ui/FilePicker.js';
import { formatBytes, formatVariant, plural } from '../ui/format.js';
import { Icon } from '../ui/Icon.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Loaded } from '../ui/states.js';
import { type Bench, useBenches } from './bench.js';
import { OpenFile } from './OpenFile.js';
import { useInspection } from './requests.js';

function Opened({ bench }: { bench: Bench }): ReactNode {
  const { all, open, show, close, change } = useBenches();
  const query = useInspection(bench.files);
  const [{ name, size }, { data }] = [bench.files[0], query];
  const kind = data && [formatVariant(data.format, data.variant), data.noteCount > 0 && plural(data.noteCount, 'note')];
  const about = [data?.metadata.title && name, ...(kind ?? []), formatBytes(size)].filter(Boolean).join(' · ');
  return (
    <>
      <PageHeading title={data?.metadata.title || name} about={about}>
        <FilePicker label="Open files" multiple onFiles={open} />
        <Button aria-label={`Close ${name}`} onClick={() => close(bench.id)}>
          <Icon name="close" />
        </Button>
      </PageHeading>
      {all.length > 1 && (
        <div className="row open-files" role="group" aria-label="Open files">
          {all.map(({ id, files }) => (
            <button key={id} className="compact" aria-pressed={id === bench.id} onClick={() => show(id)}>
              <span className="clipped">{files[0].name}</span>
            </button>
          ))}
        </div>
      )}
      <Loaded query={query}>
        {(inspection) => (
          <OpenFile
            key={bench.id}
            bench={bench}
            inspection={inspection}
            change={(changed) => change(bench.id, changed)}
          />
        )}
      </Loaded>
    </>
  );
}

export function Workbench(): ReactNode {
  const { current, open } = useBenches();
  if (current) return <Opened bench={current} />;
  return (
    <>
      <PageHeading
        title="Workbench"
        about="Hear a song or a recording, cut it, and make a ringtone of it for any phone."
      />
      <FilePicker
        label="Drop files here, or choose some"
        hint={`${TONE_FORMAT_TITLES}, with any banks or XF files that they refer to`}
        multiple
        onFiles={open}
      />
    </>
  );
}
