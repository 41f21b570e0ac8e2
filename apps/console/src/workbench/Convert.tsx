import type { ReactNode } from 'react';
import { DELIVERY_INFO, isTargetName, TARGET_INFO, TARGET_NAMES } from '#media';
import { useAction } from '../api/actions.js';
import { useHandsets } from '../api/queries.js';
import type { Handset, Inspection, Target } from '../api/types.js';
import { parseNumber, plural } from '../ui/format.js';
import { choicesOf, Field, Form, Options, Select } from '../ui/forms.js';
import { Busy, Failure } from '../ui/states.js';
import { Badge, Card, Scroller } from '../ui/surfaces.js';
import { describeTarget } from '../ui/targets.js';
import type { Bench, ChangeBench } from './bench.js';
import { convertFile, type Destination } from './conversion.js';
import { damageOf, useFindings } from './requests.js';
import { Result } from './Result.js';

const SIZE_LABEL = 'At most (KiB)';

const choiceOf = ({ id }: Handset): string => `handset:${id}`;

export function useDestination(choice: string): Destination | undefined {
  const handsets = useHandsets().data?.items;
  if (isTargetName(choice)) return { name: choice, targets: [choice] };
  return handsets?.find((handset) => choiceOf(handset) === choice);
}

/** How the original stands to the rules of a format. Breaking them is no fault of a file that is in another. */
function Findings({ files, target, isDamaged }: { files: File[]; target: Target; isDamaged: boolean }): ReactNode {
  const { data: findings, error } = useFindings(files, target);
  if (!findings) return error ? <Failure error={error} /> : <Busy>Checking…</Busy>;
  if (findings.length === 0) {
    return !isDamaged && <p className="good small">The original is already valid as {target}.</p>;
  }
  return (
    <details className="small">
      <summary className="muted">
        The original differs from {target} in {plural(findings.length, 'point')}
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

export function Convert({
  bench,
  inspection,
  change,
}: {
  bench: Bench;
  inspection: Inspection;
  change: ChangeBench;
}): ReactNode {
  const { files, edits, sizeLimit, result } = bench;
  const handsets = useHandsets().data?.items ?? [];
  const destination = useDestination(bench.destination);
  const conversion = useAction(async (chosen: Destination) => {
    const limits = [Math.floor((parseNumber(sizeLimit, SIZE_LABEL) ?? Infinity) * 1024), chosen.maxBytes ?? Infinity];
    const maxBytes = Math.max(1, Math.min(...limits));
    change({ result: await convertFile(files, edits, { ...chosen, maxBytes: maxBytes < Infinity ? maxBytes : null }) });
  });
  const phones = handsets.map((handset): [string, string] => [
    choiceOf(handset),
    `${handset.name} (.${DELIVERY_INFO[handset.targets[0]].extensions[0]})`,
  ]);
  const target = TARGET_NAMES.find((name) => name === bench.destination && !TARGET_INFO[name].rendered);
  const isDamaged = damageOf(inspection) !== undefined;
  return (
    <Card title="Convert">
      <Form className="row fields" onSubmit={() => destination && conversion.run(destination)}>
        <Select
          grow
          required
          label="Phone or format"
          options={{ '': 'Choose one' }}
          value={bench.destination}
          onChange={(event) => change({ destination: event.target.value })}
        >
          <optgroup label="Phones">
            <Options choices={Object.fromEntries(phones)} />
          </optgroup>
          <optgroup label="Formats">
            <Options choices={choicesOf(TARGET_NAMES, describeTarget)} />
          </optgroup>
        </Select>
        <Field
          label={SIZE_LABEL}
          inputMode="decimal"
          size={8}
          placeholder="any size"
          value={sizeLimit}
          onChange={(event) => change({ sizeLimit: event.target.value })}
        />
        <button className="primary">Convert</button>
      </Form>
      {target && <Findings files={files} target={target} isDamaged={isDamaged} />}
      {conversion.isPending && <Busy>Converting, and comparing the sound…</Busy>}
      <Failure error={conversion.error} />
      {result && <Result result={result} edits={edits} original={inspection} />}
    </Card>
  );
}
