import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { Tone } from '../api/types.js';
import { Button } from '../ui/buttons.js';
import { parseList } from '../ui/format.js';
import { Field, Select } from '../ui/forms.js';
import { useKept } from '../ui/kept.js';
import { labelOf } from '../ui/wording.js';
import { DraftForm } from './DraftForm.js';
import { useValues } from './tones.js';
import { type Editor, useDraft } from './use-draft.js';

/** Cleared with an empty text, since null would bring back what the file says. */
const FILE_TEXT = [
  'title',
  'artist',
  'composer',
  'lyricist',
  'arranger',
  'genre',
  'language',
  'isrc',
  'copyright',
  'comment',
] as const;
const CATALOG_TEXT = ['sku', 'provider', 'label', 'album', 'versionTitle', 'upc'] as const;
const EXPLICIT = { '': 'Not stated', true: 'Yes', false: 'No' };
const NO_NAMES: string[] = [];

function textEditors(
  fields: readonly (typeof FILE_TEXT | typeof CATALOG_TEXT)[number][],
  blank: '' | null,
): Record<string, Editor<string>> {
  const editorOf = (field: (typeof fields)[number]): Editor<string> => ({
    label: labelOf(field),
    show: (tone) => tone[field] ?? '',
    parse: (text) => ({ [field]: text.trim() || blank }),
  });
  return Object.fromEntries(fields.map((field) => [field, editorOf(field)]));
}

const EDITORS: Record<string, Editor<string>> = {
  ...textEditors(FILE_TEXT, ''),
  ...textEditors(CATALOG_TEXT, null),
  tags: {
    label: 'Tags, with commas',
    show: ({ tags }) => tags.join(', '),
    parse: (text) => ({ tags: parseList(text) }),
  },
  explicit: {
    label: 'Explicit',
    show: ({ explicit }) => String(explicit ?? ''),
    parse: (text) => ({ explicit: text ? text === 'true' : null }),
  },
};

function customEditor(name: string): [string, Editor<string>] {
  const show = ({ custom }: Tone): string => (Object.hasOwn(custom, name) ? custom[name] : '');
  return [`custom.${name}`, { label: name, show, parse: (text) => ({ custom: { [name]: text.trim() || null } }) }];
}

function NewField({ onAdd }: { onAdd: (name: string) => void }): ReactNode {
  const [name, setName] = useState('');
  const add = (): void => {
    onAdd(name.trim());
    setName('');
  };
  // Enter would otherwise send the form around it, which says "Saved" of a field that was never added.
  const addOnEnter = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || event.nativeEvent.isComposing || !name.trim()) return;
    event.preventDefault();
    add();
  };
  return (
    <div className="row fields">
      <Field
        label="A field of your own"
        value={name}
        onChange={({ target }) => setName(target.value)}
        onKeyDown={addOnEnter}
      />
      <Button disabled={!name.trim()} onClick={add}>
        Add field
      </Button>
    </div>
  );
}

export function ToneForm({ tone }: { tone: Tone }): ReactNode {
  const [added, setAdded] = useKept(`new fields of ${tone.id}`, NO_NAMES);
  const editors = { ...EDITORS, ...Object.fromEntries([...Object.keys(tone.custom), ...added].map(customEditor)) };
  const draft = useDraft(tone, 'details', editors);
  const suggestions: Record<string, string[]> = {
    genre: useValues('genre'),
    tags: useValues('tag'),
    label: useValues('label'),
  };
  return (
    <DraftForm title="Details" draft={draft}>
      <div className="form-grid">
        {Object.entries(editors).map(([field, { label }]) => {
          const control = {
            label,
            value: draft.valueOf(field),
            onChange: ({ target }: { target: { value: string } }) => draft.type(field, target.value),
          };
          return field === 'explicit' ? (
            <Select key={field} {...control} options={EXPLICIT} />
          ) : (
            <Field key={field} {...control} suggestions={suggestions[field]} />
          );
        })}
      </div>
      <NewField onAdd={(name) => setAdded((names) => [...names, name])} />
    </DraftForm>
  );
}
