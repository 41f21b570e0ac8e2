import type { UseMutationResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useTargets } from '../api/queries.js';
import type { Target } from '../api/types.js';
import { formatBytes, plural } from '../ui/format.js';
import { Field, Select, submitting } from '../ui/forms.js';
import { Icon } from '../ui/Icon.js';
import { LossList } from '../ui/reports.js';
import { saveFile } from '../ui/save-file.js';
import { Busy, Failure } from '../ui/states.js';
import { Badge, Card, Scroller } from '../ui/surfaces.js';
import { type Converted, useFindings } from './requests.js';

interface ConvertProps {
  files: File[];
  target: Target;
  onTarget: (target: Target) => void;
  /** Takes the largest size in bytes. */
  conversion: UseMutationResult<Converted, Error, number | undefined>;
}

function Findings({ files, target }: Pick<ConvertProps, 'files' | 'target'>): ReactNode {
  const { data: findings, error } = useFindings(files, target);
  if (!findings) return error ? <Failure error={error} /> : <Busy>Checking…</Busy>;
  const broken = findings.filter(({ severity }) => severity === 'error').length;
  if (findings.length === 0) return <p className="good small">The original is already valid as {target}.</p>;
  return (
    <details className="small">
      <summary className="muted">
        {broken > 0
          ? `As it is, the file breaks ${plural(broken, 'rule')} of ${target}`
          : `Valid as ${target}, with remarks`}
      </summary>
      <Scroller label="Findings">
        <ul className="entries">
          {findings.map(({ severity, message, place, remedy }, index) => (
            <li key={index}>
              <Badge>{severity}</Badge> {message} <span className="muted">({place})</span>
              <p className="muted">{remedy}</p>
            </li>
          ))}
        </ul>
      </Scroller>
    </details>
  );
}

function Result({ result: { file, fidelity, losses } }: { result: Converted }): ReactNode {
  return (
    <>
      <div className="row">
        <div className="field grow" role="status">
          <strong className="clipped">{file.name}</strong>
          <span>
            {formatBytes(file.size)} · fidelity {fidelity?.toFixed(2)}
          </span>
        </div>
        <button onClick={() => saveFile(file, file.name)}>
          <Icon name="download" /> Download
        </button>
      </div>
      <LossList losses={losses} />
    </>
  );
}

export function Convert({ files, target, onTarget, conversion }: ConvertProps): ReactNode {
  const options = Object.fromEntries(useTargets().map(({ name, description }) => [name, `${description} (${name})`]));
  const submit = submitting((values) => conversion.mutate(Math.floor(Number(values.text('size')) * 1024) || undefined));
  return (
    <Card title="Convert">
      <form className="row fields" onSubmit={submit}>
        <Select
          grow
          label="Target"
          options={options}
          value={target}
          onChange={(event) => onTarget(event.target.value as Target)}
        />
        <Field
          label="At most (KiB)"
          name="size"
          type="number"
          min={0.1}
          max={99_999}
          step="any"
          placeholder="any size"
        />
        <button className="primary" disabled={conversion.isPending}>
          Convert
        </button>
      </form>
      <Findings files={files} target={target} />
      {conversion.isPending && <Busy>Converting, and comparing the sound…</Busy>}
      <Failure error={conversion.error} />
      {conversion.data && <Result result={conversion.data} />}
    </Card>
  );
}
