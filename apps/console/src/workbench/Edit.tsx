import { type ReactNode, useState } from 'react';
import { describeRange, isInRange, type Range, RANGES } from '#media';
import { useAction } from '../api/actions.js';
import type { Inspection } from '../api/types.js';
import { Button } from '../ui/buttons.js';
import { formatTime, parseNumber } from '../ui/format.js';
import { Check, Field } from '../ui/forms.js';
import { Busy, Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';
import { areAlike, type Edits, lengthMsOf, NO_EDITS } from './edits.js';
import { chorusOf } from './requests.js';
import type { Sections } from './use-sections.js';

interface NumberProps {
  label: string;
  value: number;
  range: Range;
  disabled?: boolean;
  onValue: (value: number) => void;
}

function readNumber(text: string, { label, range }: NumberProps): number {
  const [, sign, digits] = /^\s*([-−+]?)(.*)$/.exec(text) ?? [];
  const value = (parseNumber(digits, label) ?? NaN) * (sign && sign !== '+' ? -1 : 1);
  if (!isInRange(value, range)) throw new Error(`${label} must be ${describeRange(range)}`);
  return value;
}

/** Takes effect on Enter or on leaving it, since each value starts a rendering. */
function NumberField(props: NumberProps): ReactNode {
  const { label, value, range, disabled, onValue } = props;
  const [typed, setTyped] = useState<string>();
  const [error, setError] = useState<Error>();
  const commit = (): void => {
    try {
      if (typed !== undefined) onValue(readNumber(typed, props));
      setError(undefined);
    } catch (failure) {
      setError(failure as Error);
    }
    setTyped(undefined);
  };
  return (
    <div className="field">
      <Field
        label={label}
        inputMode={range.min < 0 ? 'text' : 'decimal'}
        disabled={disabled}
        value={typed ?? String(Number(value.toFixed(2)))}
        onChange={({ target }) => setTyped(target.value)}
        onBlur={commit}
        onKeyDown={({ key }) => key === 'Enter' && commit()}
      />
      <Failure error={error} />
    </div>
  );
}

interface EditProps {
  files: File[];
  inspection: Inspection;
  edits: Edits;
  sections: Sections;
  onEdits: (change: Partial<Edits>) => void;
}

export function Edit({ files, inspection: { durationMs, noteCount }, edits, sections, onEdits }: EditProps): ReactNode {
  const { fromMs = 0, toMs = durationMs } = edits.section ?? {};
  const select = (aMs: number, bMs: number): void => onEdits({ section: sections.between(aMs, bMs) });
  const finding = useAction(() => chorusOf(files));
  const isRecording = noteCount === 0;
  const actions = (
    <>
      <Button className="compact" onClick={() => finding.run(undefined, (times) => select(...times))}>
        Find the chorus
      </Button>
      <Button
        className="compact"
        disabled={areAlike(edits, NO_EDITS)}
        onClick={() => onEdits({ ...NO_EDITS, section: undefined })}
      >
        Reset
      </Button>
    </>
  );
  return (
    <Card title="Edit" actions={actions}>
      <div className="form-grid numbers">
        <NumberField
          label="From (s)"
          value={fromMs / 1000}
          range={RANGES.time}
          onValue={(seconds) => select(seconds * 1000, seconds * 1000 < toMs ? toMs : durationMs)}
        />
        <NumberField
          label="To (s)"
          value={toMs / 1000}
          range={RANGES.length}
          onValue={(seconds) => select(fromMs, seconds * 1000)}
        />
        <NumberField label="Times" value={edits.loops} range={RANGES.loops} onValue={(loops) => onEdits({ loops })} />
        <NumberField
          label="Semitones"
          value={edits.transpose}
          range={RANGES.transpose}
          disabled={isRecording}
          onValue={(transpose) => onEdits({ transpose })}
        />
        <NumberField
          label="Speed (×)"
          value={edits.speed}
          range={RANGES.speed}
          disabled={isRecording}
          onValue={(speed) => onEdits({ speed })}
        />
      </div>
      <div className="row">
        {sections.bars.length > 0 && (
          <Check
            label="Snap to bars"
            checked={sections.snaps}
            onChange={({ target }) => sections.setSnaps(target.checked)}
          />
        )}
        <span className="muted small">
          {edits.section
            ? `It lasts ${formatTime(lengthMsOf(edits, durationMs))}.`
            : 'Drag across the roll or the waveform to select.'}
          {isRecording && ' A recording keeps its pitch and speed.'}
        </span>
        {finding.isPending && <Busy>Listening…</Busy>}
      </div>
      <Failure error={finding.error} />
    </Card>
  );
}
