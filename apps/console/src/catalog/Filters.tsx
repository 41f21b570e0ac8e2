import type { FormEvent, ReactNode } from 'react';
import { FORMAT_INFO, TONE_FORMATS } from '#media';
import type { QueryOf } from '../api/types.js';
import { Field, Select } from '../ui/forms.js';

export type ToneFilter = Omit<QueryOf<'tonesList'>, 'limit' | 'cursor'>;

const STATUSES = { '': 'Any', ready: 'Ready', processing: 'Processing', rejected: 'Rejected' };
const FORMATS = { '': 'Any', ...Object.fromEntries(TONE_FORMATS.map((name) => [name, FORMAT_INFO[name].title])) };
const SORTS = {
  '': 'Best match, or newest',
  createdAt: 'Oldest',
  '-updatedAt': 'Last changed',
  title: 'Title',
  artist: 'Artist',
};

export function Filters({ onChange }: { onChange: (filter: ToneFilter) => void }): ReactNode {
  const read = ({ currentTarget }: FormEvent<HTMLFormElement>): void => {
    const values = [...new FormData(currentTarget)].map(([name, value]) => [name, (value as string).trim()]);
    onChange(Object.fromEntries(values.filter(([, value]) => value !== '')) as ToneFilter);
  };
  return (
    <form className="row fields" role="search" onChange={read} onSubmit={(event) => event.preventDefault()}>
      <Field grow label="Search" name="q" type="search" maxLength={200} placeholder="Title, artist, composer or SKU" />
      <Field label="Genre" name="genre" size={8} />
      <Field label="Tag" name="tag" size={8} />
      <Select label="Status" name="status" options={STATUSES} />
      <Select label="Format" name="format" options={FORMATS} />
      <Select label="Duplicates" name="duplicate" options={{ '': 'Any', true: 'Only', false: 'Hide' }} />
      <Select label="Sort" name="sort" options={SORTS} />
    </form>
  );
}
