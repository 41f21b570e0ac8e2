import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { PageHeading } from '../ui/PageHeading.js';
import { Tabs } from '../ui/Tabs.js';
import { Handsets } from './Handsets.js';
import { Ingest } from './Ingest.js';
import { Keys } from './Keys.js';
import { Queues } from './Queues.js';
import { Webhooks } from './Webhooks.js';

const SECTIONS = Object.entries({ Keys, Handsets, Webhooks, Ingest, Queues }).map(([name, Section]) => ({
  name,
  path: `/admin/${name.toLowerCase()}`,
  Section,
}));

export function Admin({ section }: { section?: string }): ReactNode {
  const current = SECTIONS.find(({ path }) => path === `/admin/${section}`);
  if (!current) return <Redirect to={SECTIONS[0].path} replace />;
  return (
    <>
      <PageHeading title="Admin" />
      <Tabs label="Admin" pages={Object.fromEntries(SECTIONS.map(({ path, name }) => [path, name]))} />
      <current.Section />
    </>
  );
}
