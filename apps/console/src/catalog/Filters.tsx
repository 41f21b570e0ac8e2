import { type ReactNode, useSyncExternalStore } from 'react';
import { FORMAT_INFO, TONE_FORMATS } from '#media';
import { choicesOf, Field, Select } from '../ui/forms.js';
import { type Address, useAddress } from '../ui/use-address.js';
import { labelOf } from '../ui/wording.js';
import { type ToneFilter, useValues } from './tones.js';

const TYPED = ['genre', 'tag', 'label', 'provider'] as const;

const LISTS = {
  publication: {
    label: 'Publication',
    options: { '': 'Any', published: 'Published', draft: 'Draft', withdrawn: 'Withdrawn' },
  },
  available: { label: 'On sale', options: { '': 'Any', true: 'Yes', false: 'No' } },
  status: { label: 'Status', options: { '': 'Any', ready: 'Ready', processing: 'Processing', rejected: 'Rejected' } },
  format: { label: 'Format', options: { '': 'Any', ...choicesOf(TONE_FORMATS, (name) => FORMAT_INFO[name].title) } },
  duplicate: { label: 'Duplicates', options: { '': 'Any', true: 'Only', false: 'Hide' } },
};

const SORTS = {
  '': 'Best match, or newest',
  createdAt: 'Oldest',
  '-updatedAt': 'Last changed',
  title: 'Title',
  artist: 'Artist',
};
const FLAGS = ['available', 'duplicate'];
const NARROWING = [...TYPED, 'territory', ...Object.keys(LISTS)];

const WIDE = matchMedia('(width >= 42rem)');

function onWidthChange(listener: () => void): () => void {
  WIDE.addEventListener('change', listener);
  return () => WIDE.removeEventListener('change', listener);
}

export function filterIn(address: Address): ToneFilter {
  const given = ['q', 'sort', 'importId', ...NARROWING].flatMap((name) => {
    const value = address[name]?.trim();
    return value ? [[name, FLAGS.includes(name) ? value === 'true' : value]] : [];
  });
  return Object.fromEntries(given) as ToneFilter;
}

interface Binding {
  value: string;
  onChange: (event: { target: { value: string } }) => void;
}

function Suggested({ field, ...binding }: { field: (typeof TYPED)[number] } & Binding): ReactNode {
  return <Field label={labelOf(field)} suggestions={useValues(field)} {...binding} />;
}

/** Its fields show the URL, and change it. Those of `fixed` are left out. */
export function Filters({ fixed }: { fixed: ToneFilter }): ReactNode {
  const [address, setAddress] = useAddress();
  const bind = (name: string): Binding => ({
    value: address[name] ?? '',
    onChange: ({ target }) => setAddress({ [name]: target.value }),
  });
  const hasRoom = useSyncExternalStore(onWidthChange, () => WIDE.matches);
  const count = NARROWING.filter((name) => address[name]).length;
  return (
    <div className="filters" role="search">
      <div className="row fields">
        <Field
          grow
          label="Search"
          type="search"
          maxLength={200}
          placeholder="Title, artist, composer or SKU"
          {...bind('q')}
        />
        <Select label="Sort" options={SORTS} {...bind('sort')} />
      </div>
      <details open={hasRoom}>
        <summary className="muted small">Filters{count > 0 && ` (${count} in use)`}</summary>
        <div className="form-grid">
          {TYPED.map((field) => (
            <Suggested key={field} field={field} {...bind(field)} />
          ))}
          <Field label="Country" {...bind('territory')} />
          {Object.entries(LISTS).map(
            ([name, list]) => !(name in fixed) && <Select key={name} {...list} {...bind(name)} />,
          )}
        </div>
      </details>
    </div>
  );
}
