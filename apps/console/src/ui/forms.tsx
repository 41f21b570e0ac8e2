import {
  type FormHTMLAttributes,
  type InputHTMLAttributes,
  type ReactNode,
  type SelectHTMLAttributes,
  useId,
} from 'react';

interface Labelled {
  label: string;
  grow?: boolean;
}

export type FieldProps = Labelled & InputHTMLAttributes<HTMLInputElement> & { suggestions?: readonly string[] };

export function Field({ label, grow, suggestions, ...input }: FieldProps): ReactNode {
  const [id, list] = [useId(), useId()];
  return (
    <div className={grow ? 'field grow' : 'field'}>
      <label htmlFor={id}>{label}</label>
      <input id={id} autoComplete="off" list={suggestions && list} {...input} />
      {suggestions && (
        <datalist id={list}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
    </div>
  );
}

type Choices = Readonly<Record<string, string>>;

export function choicesOf<Name extends string>(names: readonly Name[], labelOf: (name: Name) => string): Choices {
  return Object.fromEntries(names.map((name) => [name, labelOf(name)]));
}

export function Options({ choices }: { choices: Choices }): ReactNode {
  return Object.entries(choices).map(([value, text]) => (
    <option key={value} value={value}>
      {text}
    </option>
  ));
}

type SelectProps = Labelled & SelectHTMLAttributes<HTMLSelectElement> & { options: Choices };

export function Select({ label, grow, options, children, ...select }: SelectProps): ReactNode {
  const id = useId();
  return (
    <div className={grow ? 'field grow' : 'field'}>
      <label htmlFor={id}>{label}</label>
      <select id={id} {...select}>
        <Options choices={options} />
        {children}
      </select>
    </div>
  );
}

export function Check({ label, ...input }: { label: string } & InputHTMLAttributes<HTMLInputElement>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      {label}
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
        <Check key={option} label={option} name={name} value={option} defaultChecked={checked.includes(option)} />
      ))}
    </fieldset>
  );
}

/** What a form holds, as text, with the name and value of the button that sent it. */
export interface FormValues {
  text(name: string): string;
  all(name: string): string[];
  reset(): void;
}

/** The second click of a double click, which can come after a quick request has ended. */
export function isRepeatedClick({ detail }: { detail: number }): boolean {
  return detail > 1;
}

type FormProps = Omit<FormHTMLAttributes<HTMLFormElement>, 'onSubmit'> & { onSubmit: (values: FormValues) => void };

/** A form that a double click sends once. */
export function Form({ onSubmit, className = 'stack', ...form }: FormProps): ReactNode {
  return (
    <form
      {...form}
      className={className}
      onClick={(event) =>
        isRepeatedClick(event) && (event.target as Element).closest('button') && event.preventDefault()
      }
      onSubmit={(event) => {
        event.preventDefault();
        const { currentTarget, nativeEvent } = event;
        const data = new FormData(currentTarget, nativeEvent.submitter);
        const all = (name: string): string[] => data.getAll(name).filter((value) => typeof value === 'string');
        onSubmit({ all, text: (name) => (all(name)[0] ?? '').trim(), reset: () => currentTarget.reset() });
      }}
    />
  );
}

export function Saved({ when }: { when: boolean }): ReactNode {
  return (
    <span className="good" role="status">
      {when && 'Saved'}
    </span>
  );
}
