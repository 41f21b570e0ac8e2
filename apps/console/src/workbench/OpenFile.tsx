import type { ReactNode } from 'react';
import type { Inspection } from '../api/types.js';
import { About } from './About.js';
import type { Bench, ChangeBench } from './bench.js';
import { Convert } from './Convert.js';
import { Edit } from './Edit.js';
import type { Edits } from './edits.js';
import { Listening } from './Listening.js';
import { Parts } from './Parts.js';
import { damageOf } from './requests.js';
import { Structure } from './Structure.js';
import { useSections } from './use-sections.js';

export function OpenFile({
  bench,
  inspection,
  change,
}: {
  bench: Bench;
  inspection: Inspection;
  change: ChangeBench;
}): ReactNode {
  const { files, edits } = bench;
  const sections = useSections(files, inspection);
  const damage = damageOf(inspection);
  // An edit is made to the original, so that is where it can be heard.
  const edit = (changed: Partial<Edits>): void => change({ edits: { ...edits, ...changed }, hearsResult: false });
  return (
    <>
      {damage && (
        <p className="notice warn small" role="alert">
          The file is damaged, and only what could be read of it plays. {damage.message} (at byte {damage.offset})
        </p>
      )}
      <Listening
        bench={bench}
        original={inspection}
        sections={sections}
        change={change}
        onSection={(section) => edit({ section })}
      />
      <div className="columns">
        <div className="stack">
          <Edit files={files} inspection={inspection} edits={edits} sections={sections} onEdits={edit} />
          {inspection.noteCount > 0 && <Parts parts={inspection.parts} edits={edits} onEdits={edit} />}
        </div>
        <div className="stack">
          <Convert bench={bench} inspection={inspection} change={change} />
          <About inspection={inspection} />
        </div>
      </div>
      {inspection.tree && <Structure file={files[0]} tree={inspection.tree} diagnostics={inspection.diagnostics} />}
    </>
  );
}
