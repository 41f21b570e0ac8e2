import { type ReactNode, useState } from 'react';
import { COLUMN_ROLES } from '#media';
import type { Import } from '../api/types.js';
import { Button } from '../ui/buttons.js';
import { plural } from '../ui/format.js';
import { choicesOf, Field, Options, Select } from '../ui/forms.js';
import { Card, Table } from '../ui/surfaces.js';
import { IMPORT_CHOICES, labelOfColumnRole, plainWords } from '../ui/wording.js';

/** What the user has said that columns mean, by header. */
export type ColumnChoices = ReadonlyMap<string, string>;

const DELIMITERS: Readonly<Record<string, string>> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs' };
const ROLES = choicesOf(COLUMN_ROLES, labelOfColumnRole);

/** The option `columns` has no escapes, and headers are compared without their punctuation. */
const keyOf = (header: string): string => header.replace(/[=,\p{Cc}]/gu, ' ').trim();

export function parseColumns(option = ''): ColumnChoices {
  const pairs = option
    .split(',')
    .filter(Boolean)
    .map((pair) => pair.split('='));
  return new Map(pairs.map(([header, role]) => [keyOf(header), role]));
}

export function spellColumns(choices: ColumnChoices): string {
  return [...choices].flatMap(([header, role]) => (role ? `${header}=${role}` : [])).join();
}

interface ColumnsProps {
  manifests: Import['manifests'];
  choices: ColumnChoices;
  /** Left out where the import cannot be run again. */
  onChoices?: (choices: ColumnChoices) => void;
}

function RoleList({
  header,
  detected,
  choices,
  onChoices,
}: { header: string; detected?: string } & Omit<ColumnsProps, 'manifests'>): ReactNode {
  const chosen = choices.get(keyOf(header));
  return (
    <select
      aria-label={`Meaning of ${header}`}
      disabled={!onChoices || !keyOf(header)}
      value={chosen ?? ''}
      onChange={({ target }) => onChoices?.(new Map([...choices, [keyOf(header), target.value]]))}
    >
      <option value="">
        {detected && chosen === undefined ? `${labelOfColumnRole(detected)} (detected)` : 'Detect'}
      </option>
      <Options choices={ROLES} />
    </select>
  );
}

function Manifest({
  reading,
  ...choosing
}: { reading: Import['manifests'][number] } & Omit<ColumnsProps, 'manifests'>): ReactNode {
  const { file, sheet, format, encoding, delimiter, rows, dateOrder, decimal, columns, notes } = reading;
  const traits = [
    format.toUpperCase(),
    encoding,
    delimiter && (DELIMITERS[delimiter] ?? delimiter),
    plural(rows, 'row'),
    dateOrder && `dates ${IMPORT_CHOICES.dateOrder[dateOrder].toLowerCase()}`,
    decimal && `decimal ${decimal}`,
  ];
  return (
    <Card title={`Columns of ${file}${sheet ? `, ${sheet}` : ''}`}>
      <p className="muted small">{[traits.filter(Boolean).join(' · '), ...notes.map(plainWords)].join('. ')}</p>
      {columns.length > 0 && (
        <Table
          label={`How ${file} was understood`}
          rows={columns}
          columns={{
            Header: ({ header }) => header,
            Meaning: ({ header, field }) => <RoleList header={header} detected={field} {...choosing} />,
            Example: ({ example }) => example && <span className="muted">{example}</span>,
          }}
        />
      )}
    </Card>
  );
}

/** For what no table lists: an element of a DDEX message, or a column of a sheet that could not be read. */
function OtherTerms({ manifests, ...choosing }: ColumnsProps): ReactNode {
  const { choices, onChoices } = choosing;
  const [[header, role], setNew] = useState(['', 'ignore']);
  const listed = new Set(manifests.flatMap(({ columns }) => columns.map((column) => keyOf(column.header))));
  const others = [...choices.keys()].filter((key) => !listed.has(key));
  const add = (): void => {
    onChoices?.(new Map([...choices, [keyOf(header), role]]));
    setNew(['', role]);
  };
  if (others.length === 0 && listed.size > 0 && manifests.every(({ format }) => format !== 'ddex')) return null;
  return (
    <Card title="Other columns and terms">
      {others.map((key) => (
        <div key={key} className="row">
          <span className="grow">{key}</span>
          <RoleList header={key} {...choosing} />
        </div>
      ))}
      <div className="row fields">
        <Field grow label="Column or term" value={header} onChange={({ target }) => setNew([target.value, role])} />
        <Select label="Means" options={ROLES} value={role} onChange={({ target }) => setNew([header, target.value])} />
        <Button disabled={!keyOf(header)} onClick={add}>
          Add
        </Button>
      </div>
    </Card>
  );
}

export function Columns({ manifests, ...choosing }: ColumnsProps): ReactNode {
  return (
    <>
      {manifests.map((reading, index) => (
        <Manifest key={index} reading={reading} {...choosing} />
      ))}
      {choosing.onChoices && <OtherTerms manifests={manifests} {...choosing} />}
    </>
  );
}
