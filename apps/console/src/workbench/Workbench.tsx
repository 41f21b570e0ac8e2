import './workbench.css';
import type { ReactNode } from 'react';
import { TONE_FORMAT_TITLES } from '#media';
import { FilePicker } from '../ui/FilePicker.js';
import { formatBytes, plural } from '../ui/format.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Loaded } from '../ui/states.js';
import { OpenFile } from './OpenFile.js';
import { identityOf, useInspection } from './requests.js';

interface WorkbenchProps {
  /** A tone, then its side files. */
  files: File[];
  onFiles: (files: File[]) => void;
}

const SIDE_FILE = /\.(xih|xkm|dls|sf2|wav)$/i;

function toneFirst(files: File[]): File[] {
  return files.toSorted((a, b) => Number(SIDE_FILE.test(a.name)) - Number(SIDE_FILE.test(b.name)));
}

function Opened({ files, onFiles }: WorkbenchProps): ReactNode {
  const query = useInspection(files);
  const [{ name, size }, { data }] = [files[0], query];
  const kind = data && [`${data.format.toUpperCase()} (${data.variant})`, plural(data.noteCount, 'note')];
  return (
    <>
      <PageHeading title={data?.metadata.title || name} about={[name, ...(kind ?? []), formatBytes(size)].join(' · ')}>
        <FilePicker label="Open another file" multiple onFiles={onFiles} />
      </PageHeading>
      <Loaded query={query}>{(inspection) => <OpenFile files={files} inspection={inspection} />}</Loaded>
    </>
  );
}

export function Workbench({ files, onFiles }: WorkbenchProps): ReactNode {
  const open = (picked: File[]): void => onFiles(toneFirst(picked));
  if (files.length > 0) return <Opened key={identityOf(files[0])} files={files} onFiles={open} />;
  return (
    <>
      <PageHeading
        title="Workbench"
        about="Hear a ringtone, look inside it, and convert it. Nothing here enters the catalog."
      />
      <FilePicker
        label="Drop a ringtone here, or choose one"
        hint={`${TONE_FORMAT_TITLES}, with any banks or XF files that it refers to`}
        multiple
        onFiles={open}
      />
    </>
  );
}
