import type { ReactNode } from 'react';
import type { Offer, Tone } from '../api/types.js';
import { Button } from '../ui/buttons.js';
import { parseList, parsePrice } from '../ui/format.js';
import { Field, type FieldProps } from '../ui/forms.js';
import { DraftForm } from './DraftForm.js';
import { type Editor, useDraft } from './use-draft.js';

interface Term {
  input: FieldProps;
  show(offer: Offer): string;
  parse(text: string): Offer[keyof Offer];
}

/** An offer, and the terms that were typed over it. The others are sent back exactly, with their times of day. */
interface Row {
  offer: Offer;
  typed: Partial<Record<keyof Offer, string>>;
}

function places(field: 'territories' | 'excludedTerritories', label: string, placeholder: string): Term {
  return { input: { label, placeholder }, show: (offer) => offer[field].join(', '), parse: parseList };
}

function day(field: 'availableFrom' | 'availableUntil', label: string): Term {
  return {
    input: { label, type: 'date' },
    show: (offer) => offer[field]?.slice(0, 10) ?? '',
    parse: (text) => text || null,
  };
}

const TERMS: Record<keyof Offer, Term> = {
  price: {
    input: { label: 'Price', inputMode: 'decimal' },
    show: ({ price }) => String(price ?? ''),
    parse: parsePrice,
  },
  currency: {
    input: { label: 'Currency', maxLength: 3, suggestions: Intl.supportedValuesOf('currency') },
    show: ({ currency }) => currency ?? '',
    parse: (text) => text.trim() || null,
  },
  territories: places('territories', 'Countries or regions', 'Everywhere'),
  excludedTerritories: places('excludedTerritories', 'Except in', 'Nowhere'),
  availableFrom: day('availableFrom', 'First day (UTC)'),
  availableUntil: day('availableUntil', 'Last day (UTC)'),
};

const FIELDS = Object.keys(TERMS) as (keyof Offer)[];

const NEW_ROW: Row = {
  offer: {
    territories: [],
    excludedTerritories: [],
    availableFrom: null,
    availableUntil: null,
    price: null,
    currency: null,
  },
  typed: {},
};

function offerOf({ offer, typed }: Row): Offer {
  const read = FIELDS.flatMap((field) =>
    typed[field] === undefined ? [] : [[field, TERMS[field].parse(typed[field])]],
  );
  return { ...offer, ...(Object.fromEntries(read) as Partial<Offer>) };
}

const EDITORS: Record<string, Editor<Row[]>> = {
  offers: {
    label: 'the offers',
    show: ({ offers }) => offers.map((offer) => ({ offer, typed: {} })),
    parse: (rows) => ({ offers: rows.map(offerOf) }),
  },
};

export function Offers({ tone }: { tone: Tone }): ReactNode {
  const draft = useDraft(tone, 'offers', EDITORS);
  const rows = draft.valueOf('offers');
  const setRows = (next: Row[]): void => draft.type('offers', next);
  return (
    <DraftForm title="Offers" draft={draft}>
      {rows.length === 0 && <p className="warn">With no offer, the tone is on sale nowhere.</p>}
      {rows.map(({ offer, typed }, index) => (
        <div key={index} className="stack offer" role="group" aria-label={`Offer ${index + 1}`}>
          <div className="form-grid">
            {FIELDS.map((field) => (
              <Field
                key={field}
                {...TERMS[field].input}
                value={typed[field] ?? TERMS[field].show(offer)}
                onChange={({ target }) =>
                  setRows(rows.with(index, { offer, typed: { ...typed, [field]: target.value } }))
                }
              />
            ))}
          </div>
          <div className="row">
            <Button className="compact danger" onClick={() => setRows(rows.toSpliced(index, 1))}>
              Remove this offer
            </Button>
          </div>
        </div>
      ))}
      <div className="row">
        <Button className="compact" onClick={() => setRows([...rows, NEW_ROW])}>
          Add an offer
        </Button>
        <span className="muted small">Where offers overlap, the one for the fewest countries sets the price.</span>
      </div>
    </DraftForm>
  );
}
