import './catalog.css';
import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { useChange } from '../api/actions.js';
import { api, toneBody } from '../api/client.js';
import { useScope } from '../api/queries.js';
import { FilePicker } from '../ui/FilePicker.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Busy, Failure } from '../ui/states.js';
import { Tabs } from '../ui/Tabs.js';
import { groupFiles } from '../workbench/bench.js';
import { Deleted } from './Deleted.js';
import { Downloads } from './Downloads.js';
import { Exports } from './Exports.js';
import { ToneBrowser } from './ToneBrowser.js';

const SECTIONS = [
  { path: '/catalog', name: 'Tones', page: <ToneBrowser /> },
  { path: '/catalog/review', name: 'Review', page: <ToneBrowser key="review" isReview /> },
  { path: '/catalog/deleted', name: 'Deleted', page: <Deleted /> },
  { path: '/catalog/exports', name: 'Exports', page: <Exports /> },
  { path: '/catalog/downloads', name: 'Downloads', page: <Downloads /> },
];

/** One refused file does not stop the others. */
async function addTones(picked: File[]): Promise<void> {
  const refusals: string[] = [];
  for (const files of groupFiles(picked)) {
    await api
      .POST('/v1/tones', toneBody(files))
      .catch(({ message }: Error) => refusals.push(`${files[0].name}: ${message}`));
  }
  if (refusals.length > 0) throw new Error(refusals.join('; '));
}

export function Catalog({ section }: { section?: string }): ReactNode {
  const adding = useChange(addTones);
  const mayWrite = useScope('write');
  const current = SECTIONS.find(({ path }) => path === (section ? `/catalog/${section}` : '/catalog'));
  if (!current) return <Redirect to="/catalog" replace />;
  return (
    <>
      <PageHeading title="Catalog">
        {adding.isPending && <Busy>Uploading…</Busy>}
        {mayWrite && !adding.isPending && <FilePicker label="Add tones" multiple onFiles={adding.run} />}
      </PageHeading>
      <Tabs label="Catalog" pages={Object.fromEntries(SECTIONS.map(({ path, name }) => [path, name]))} />
      <Failure error={adding.error} />
      {current.page}
    </>
  );
}
