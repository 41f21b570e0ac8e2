import { type InputHTMLAttributes, type ReactNode, useState } from 'react';
import { answerOf, api } from '../api/client.js';
import { useChange, useScope } from '../api/queries.js';
import type { Tone } from '../api/types.js';
import { capitalised } from '../ui/format.js';
import { Field, type FormValues, submitting } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

interface Editor {
  label: string;
  input?: InputHTMLAttributes<HTMLInputElement>;
  show(tone: Tone): string;
  parse(text: string): unknown;
}

const TEXT_FIELDS = ['title', 'artist', 'composer', 'genre', 'copyright', 'language', 'isrc'] as const;

const listOf = (text: string): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
const orNull = (text: string): string | null => text || null;

function dateEditor(label: string, field: 'availableFrom' | 'availableUntil'): Editor {
  return { label, input: { type: 'date' }, show: (tone) => tone[field]?.slice(0, 10) ?? '', parse: orNull };
}

const EDITORS: Record<string, Editor> = {
  ...Object.fromEntries(
    TEXT_FIELDS.map((field) => [
      field,
      { label: capitalised(field), show: (tone: Tone) => tone[field] ?? '', parse: String },
    ]),
  ),
  sku: { label: 'SKU', show: ({ sku }) => sku ?? '', parse: orNull },
  tags: { label: 'Tags, with commas', show: ({ tags }) => tags.join(', '), parse: listOf },
  price: {
    label: 'Price',
    input: { type: 'number', min: 0, step: 'any' },
    show: ({ price }) => String(price ?? ''),
    parse: (text) => (text ? Number(text) : null),
  },
  currency: {
    label: 'Currency',
    input: { maxLength: 3, placeholder: 'EUR' },
    show: ({ currency }) => currency ?? '',
    parse: (text) => orNull(text.toUpperCase()),
  },
  territories: {
    label: 'Territories, with commas',
    show: ({ territories }) => territories.join(', '),
    parse: (text) => listOf(text.toUpperCase()),
  },
  availableFrom: dateEditor('Available from', 'availableFrom'),
  availableUntil: dateEditor('Available until', 'availableUntil'),
};

/** Sends only what was changed, against the version that was shown, so that nobody else's edit is overwritten. */
function save(shown: Tone, values: FormValues): Promise<Tone> {
  const changed = Object.entries(EDITORS).filter(([field, editor]) => values.text(field) !== editor.show(shown).trim());
  const body = Object.fromEntries(changed.map(([field, editor]) => [field, editor.parse(values.text(field))]));
  const params = { path: { id: shown.id }, header: { 'If-Match': `"${shown.version}"` } };
  return answerOf(api.PATCH('/v1/tones/{id}', { params, body }));
}

export function ToneForm({ tone }: { tone: Tone }): ReactNode {
  const [shown, setShown] = useState(tone);
  const saving = useChange('tone', (values: FormValues) => save(shown, values));
  const mayWrite = useScope('write');
  return (
    <Card title="Details">
      <form
        className="stack"
        onSubmit={submitting((values) => saving.mutate(values, { onSuccess: setShown }))}
        onChange={saving.reset}
      >
        <fieldset key={shown.version} className="form-grid" disabled={!mayWrite}>
          {Object.entries(EDITORS).map(([field, editor]) => (
            <Field key={field} label={editor.label} name={field} defaultValue={editor.show(shown)} {...editor.input} />
          ))}
        </fieldset>
        <Failure error={saving.error} />
        <div className="row">
          <button className="primary" disabled={!mayWrite || saving.isPending}>
            Save
          </button>
          {saving.error && tone.version !== shown.version && (
            <button type="button" onClick={() => setShown(tone)}>
              Load the newer version
            </button>
          )}
          <span className="good" role="status">
            {saving.isSuccess && 'Saved'}
          </span>
        </div>
      </form>
    </Card>
  );
}
