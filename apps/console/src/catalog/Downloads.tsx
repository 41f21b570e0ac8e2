import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { answerOf, api, fileOf } from '../api/client.js';
import type { DownloadReport, QueryOf } from '../api/types.js';
import { BarChart } from '../ui/BarChart.js';
import { DownloadButton } from '../ui/buttons.js';
import { formatPrice, plural } from '../ui/format.js';
import { Field, Select } from '../ui/forms.js';
import { Empty, Loaded } from '../ui/states.js';
import { Card, Table } from '../ui/surfaces.js';
import { useAddress } from '../ui/use-address.js';

type Query = QueryOf<'reportsDownloads'>;
type Row = DownloadReport['items'][number];

const DAY_MS = 86_400_000;
const USUAL_DAYS = 30;
const MOST_DAYS = 20 * 366;
const ROWS_SHOWN = 100;
const NO_CURRENCY = 'XXX';

const PERIODS = { day: 'Day', month: 'Month', year: 'Year' };
/** How much of an ISO date names the period. */
const PERIOD_LENGTHS = { day: 10, month: 7, year: 4 };
const GROUPS = {
  tone: 'Tone',
  isrc: 'ISRC',
  label: 'Label',
  provider: 'Provider',
  territory: 'Country',
  target: 'Format',
};

const dayAt = (ms: number): string => new Date(ms).toISOString().slice(0, 10);

function useReport(query: Query): UseQueryResult<DownloadReport> {
  return useQuery({
    queryKey: ['downloads', query],
    queryFn: ({ signal }) => answerOf(api.GET('/v1/reports/downloads', { params: { query }, signal })),
  });
}

/** Every period of the range, those without a download too. */
function countsOf(rows: Row[], from: string, until: string, period: keyof typeof PERIODS): [string, number][] {
  const days = Math.min(MOST_DAYS, (Date.parse(until) - Date.parse(from)) / DAY_MS + 1);
  const names = Array.from({ length: days }, (_, back) => dayAt(Date.parse(until) - back * DAY_MS));
  const counts = new Map(names.reverse().map((day) => [day.slice(0, PERIOD_LENGTHS[period]), 0]));
  for (const { period: name = '', downloads } of rows) counts.set(name, (counts.get(name) ?? 0) + downloads);
  return [...counts];
}

function describeAmounts({ amounts }: Pick<Row, 'amounts'>): string {
  return Object.entries(amounts)
    .map(([currency, amount]) => formatPrice(amount, currency === NO_CURRENCY ? null : currency))
    .join(' + ');
}

function Ranking({ rows, by }: { rows: Row[]; by: keyof typeof GROUPS }): ReactNode {
  const name = (row: Row): ReactNode =>
    by === 'tone' ? (
      <Link href={`/catalog?tone=${row.toneId}`}>{row.title || row.sku || 'Untitled'}</Link>
    ) : (
      row[by] || 'Not known'
    );
  return (
    <>
      <Table
        label="Most downloaded"
        rows={rows.toSorted((a, b) => b.downloads - a.downloads).slice(0, ROWS_SHOWN)}
        columns={{
          [GROUPS[by]]: name,
          Downloads: ({ downloads }) => downloads.toLocaleString('en'),
          Amount: describeAmounts,
        }}
      />
      {rows.length > ROWS_SHOWN && <p className="muted small">The CSV has all {rows.length.toLocaleString('en')}.</p>}
    </>
  );
}

function choiceIn<Name extends string>(choices: Record<Name, string>, given: string | undefined): Name {
  const names = Object.keys(choices) as Name[];
  return names.find((name) => name === given) ?? names[0];
}

export function Downloads(): ReactNode {
  const [address, setAddress] = useAddress();
  const { from = dayAt(Date.now() - (USUAL_DAYS - 1) * DAY_MS), until = dayAt(Date.now()) } = address;
  const [period, by] = [choiceIn(PERIODS, address.period), choiceIn(GROUPS, address.by)];
  // A report has a row for each of something, and there are fewest formats.
  const overTime = useReport({ from, until, period, by: ['target'] });
  const ranked = useReport({ from, until, by: [by] });
  const csv = (): Promise<File> =>
    fileOf(
      api.GET('/v1/reports/downloads.csv', { params: { query: { from, until, period, by: [by] } }, parseAs: 'blob' }),
    );
  const setter = (name: string) => (event: { target: { value: string } }) => setAddress({ [name]: event.target.value });
  return (
    <Card title="Downloads through links">
      <div className="row fields">
        <Field label="From (UTC)" type="date" defaultValue={from} onChange={setter('from')} />
        <Field label="Until" type="date" defaultValue={until} onChange={setter('until')} />
        <Select label="Period" options={PERIODS} value={period} onChange={setter('period')} />
        <Select label="By" options={GROUPS} value={by} onChange={setter('by')} />
        <DownloadButton className="" file={csv}>
          CSV
        </DownloadButton>
      </div>
      <Loaded query={overTime}>
        {({ items, total }) =>
          items.length === 0 ? (
            <Empty title="Nothing was downloaded in this time" />
          ) : (
            <>
              <strong>
                {[plural(total.downloads, 'download'), describeAmounts(total)].filter(Boolean).join(' · ')}
              </strong>
              <BarChart label={`Downloads by ${period}`} values={countsOf(items, from, until, period)} />
              <Loaded query={ranked}>{(report) => <Ranking rows={report.items} by={by} />}</Loaded>
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
