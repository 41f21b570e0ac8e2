import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { useChange } from '../api/actions.js';
import { answerOf, api, toneBody } from '../api/client.js';
import { usePrincipal, useScope } from '../api/queries.js';
import type { Inspection } from '../api/types.js';
import { Button } from '../ui/buttons.js';
import { formatBytes } from '../ui/format.js';
import { Check, Field, Form, type FormValues } from '../ui/forms.js';
import { Icon } from '../ui/Icon.js';
import { useKept } from '../ui/kept.js';
import { LossList } from '../ui/reports.js';
import { saveFile } from '../ui/save-file.js';
import { Failure } from '../ui/states.js';
import { Dialog } from '../ui/surfaces.js';
import type { Converted } from './conversion.js';
import { areAlike, type Edits } from './edits.js';
import { damageOf, identityOf } from './requests.js';

/** A file that keeps its own instruments scores about 0.94, and one played on General MIDI's about 0.75. */
const FIDELITY_GRADES = [
  [0.9, 'very close to the original'],
  [0.7, 'the same music in other sounds'],
  [0, 'much has changed'],
] as const;

function Fidelity({ score }: { score: number }): ReactNode {
  return (
    <p className="row small">
      <meter aria-label="Fidelity" value={score} low={FIDELITY_GRADES[1][0]} high={FIDELITY_GRADES[0][0]} optimum={1} />
      Fidelity {score.toFixed(2)} of 1: {FIDELITY_GRADES.find(([least]) => score >= least)?.[1]}
    </p>
  );
}

function AddToCatalog({ file, metadata }: { file: File; metadata: Inspection['metadata'] }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const [toneId, setToneId] = useKept(`added ${identityOf(file)}`, '');
  const needsReview = usePrincipal().data?.tenant.requireReview;
  const adding = useChange(async (values: FormValues) => {
    // A field that was emptied is sent empty, or the file's own text would come back.
    const given = (['title', 'artist'] as const).map((name) => [
      name,
      values.text(name) || (metadata[name] ? '' : undefined),
    ]);
    const publication = values.text('publish') ? 'published' : 'draft';
    const fields = {
      ...(Object.fromEntries(given) as object),
      sku: values.text('sku') || undefined,
      publication,
    } as const;
    const { id } = await answerOf(api.POST('/v1/tones', toneBody([file], fields)));
    setToneId(() => id);
  });
  if (toneId) return <Link href={`/catalog?tone=${toneId}`}>Show it in the catalog</Link>;
  return (
    <>
      <Button onClick={() => setOpen(true)}>Add to the catalog</Button>
      {isOpen && (
        <Dialog title="Add to the catalog" onClose={() => setOpen(false)}>
          <Form onSubmit={adding.run}>
            <Field label="Title" name="title" defaultValue={metadata.title} />
            <Field label="Artist" name="artist" defaultValue={metadata.artist} />
            <Field label="SKU" name="sku" />
            {!needsReview && <Check label="Put it on sale everywhere at once" name="publish" />}
            <p className="muted small">A tone that is not put on sale waits in the review queue.</p>
            <Failure error={adding.error} />
            <button className="primary">Add</button>
          </Form>
        </Dialog>
      )}
    </>
  );
}

export function Result({
  result,
  edits,
  original,
}: {
  result: Converted;
  edits: Edits;
  original: Inspection;
}): ReactNode {
  const { file, madeFor, fidelity, losses } = result;
  const isDamaged = damageOf(original) !== undefined;
  return (
    <div className="stack result" role="group" aria-label="Result">
      <div className="row">
        <div className="field grow" role="status">
          <strong>{file.name}</strong>
          <span>
            For {madeFor} · {formatBytes(file.size)}
          </span>
        </div>
        <Button onClick={() => saveFile(file)}>
          <Icon name="download" /> Download
        </Button>
        {useScope('write') && <AddToCatalog key={identityOf(file)} file={file} metadata={original.metadata} />}
      </div>
      {!areAlike(edits, result.edits) && (
        <p className="warn">It was made before your last edit. Convert again to include that.</p>
      )}
      {fidelity !== undefined && <Fidelity score={fidelity} />}
      {isDamaged && <p className="warn">It lacks what could not be read of the damaged original.</p>}
      {losses && (losses.length > 0 || !isDamaged) && <LossList losses={losses} />}
    </div>
  );
}
