import { type FormEvent, type InputHTMLAttributes, type ReactNode, type SelectHTMLAttributes, useState } from 'react';
import { Icon } from './Icon.js';

interface Labelled {
  label: string;
  grow?: boolean;
}

export function Field({ label, grow, ...input }: Labelled & InputHTMLAttributes<HTMLInputElement>): ReactNode {
  return (
    <label className={grow ? 'field grow' : 'field'}>
      <span>{label}</span>
      <input autoComplete="off" {...input} />
    </label>
  );
}

type SelectProps = Labelled & SelectHTMLAttributes<HTMLSelectElement> & { options: Record<string, string> };

export function Select({ label, grow, options, ...select }: SelectProps): ReactNode {
  return (
    <label className={grow ? 'field grow' : 'field'}>
      <span>{label}</span>
      <select {...select}>
        {Object.entries(options).map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

interface ChecksProps {
  label: string;
  name: string;
  options: readonly string[];
  checked?: readonly string[];
}

export function Checks({ label, name, options, checked = [] }: ChecksProps): ReactNode {
  return (
    <fieldset>
      <legend>{label}</legend>
      {options.map((option) => (
        <label key={option} className="check">
          <input type="checkbox" name={name} value={option} defaultChecked={checked.includes(option)} />
          {option}
        </label>
      ))}
    </fieldset>
  );
}

/** What a form holds, as text. */
export interface FormValues {
  text(name: string): string;
  all(name: string): string[];
  reset(): void;
}

export function submitting(handle: (values: FormValues) => void): (event: FormEvent<HTMLFormElement>) => void {
  return (event) => {
    event.preventDefault();
    const form = event.currentTarget;
    const data = new FormData(form);
    const all = (name: string): string[] => data.getAll(name).filter((value) => typeof value === 'string');
    handle({ all, text: (name) => (all(name)[0] ?? '').trim(), reset: () => form.reset() });
  };
}

/** Asks once more before something that cannot be undone. */
export function ConfirmButton({ label, onConfirm }: { label: string; onConfirm: () => void }): ReactNode {
  const [isAsking, setAsking] = useState(false);
  return (
    <button
      type="button"
      className="compact danger"
      onBlur={() => setAsking(false)}
      onClick={isAsking ? onConfirm : () => setAsking(true)}
    >
      {isAsking ? `${label} for good?` : label}
    </button>
  );
}

/** Copies text, which may first have to be fetched. Where the browser forbids that, it shows the text to copy by hand. */
export function CopyButton({ label, text }: { label: string; text: () => Promise<string> }): ReactNode {
  const [outcome, setOutcome] = useState<{ note: string; text?: string }>();
  const copy = async (): Promise<void> => {
    const value = await text();
    try {
      await navigator.clipboard.writeText(value);
      setOutcome({ note: 'Copied' });
    } catch {
      setOutcome({ note: label, text: value });
    }
  };
  if (outcome?.text)
    return (
      <input aria-label={label} readOnly autoFocus value={outcome.text} onFocus={(event) => event.target.select()} />
    );
  return (
    <button
      type="button"
      className="compact"
      onBlur={() => setOutcome(undefined)}
      onClick={() => void copy().catch((error: Error) => setOutcome({ note: error.message }))}
    >
      <Icon name="link" />
      <span aria-live="polite">{outcome?.note ?? label}</span>
    </button>
  );
}
