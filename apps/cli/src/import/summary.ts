import type { ImportView, ManifestReading, ReportLine } from '#catalog';

/** Text from an archive must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** The service names an option as in `dateOrder=dmy`; here that is `--date-order dmy`. */
export function withFlags(message: string): string {
  return message.replace(
    /\b(dateOrder|decimal|encoding|columns|manifest|sheet|uses|unlisted|rescue)=(true\b)?/g,
    (_, name: string, isSwitch?: string) => `--${name.replace('dateOrder', 'date-order')}${isSwitch ? '' : ' '}`,
  );
}

function describeManifest({ file, sheet, encoding, rows, columns, notes }: ManifestReading): string[] {
  const meanings = columns.map(({ header, field }) => (header === field ? field : `${header} -> ${field}`));
  const facts = [sheet, encoding, `${rows} rows`].filter(Boolean).join(', ');
  return [
    `${file} (${facts})${meanings.length > 0 ? ':' : ''} ${meanings.join(', ')}`,
    ...notes.map((note) => `  ${withFlags(note)}`),
  ];
}

export function describeRejection({ file, sku, code, message }: ReportLine): string {
  return `  ${file ?? sku ?? '-'}: ${withFlags(message ?? '')} (${code})`;
}

export function describeDraft({ file, sku, note }: ReportLine): string {
  return `  ${file ?? sku}: a draft${note ? `. ${withFlags(note)}` : ''}`;
}

/** A line for each field that an update changes. */
export function describeChanges({ file, sku, changes }: ReportLine): string[] {
  return Object.entries(changes ?? {}).map(
    ([field, change]) => `  ${sku ?? file}: ${field} ${JSON.stringify(change.old)} -> ${JSON.stringify(change.new)}`,
  );
}

/** What a finished import came to. */
export function summaryOf({ id, dryRun, manifests, counts, error }: ImportView): string[] {
  const title = `${dryRun ? 'Dry run' : 'Import'} ${id}`;
  if (error && counts.total === 0) return [`${title} failed: ${withFlags(error.message)} (${error.code})`];
  const { ready, created, updated, unchanged, rejected, rowsWithoutFile, filesWithoutRow } = counts;
  return [
    ...manifests.flatMap(describeManifest),
    ...(manifests.length > 0
      ? [`Rows without a file: ${rowsWithoutFile}. Files without a row: ${filesWithoutRow}.`]
      : []),
    ...(counts.drafts || counts.withdrawn
      ? [`Not on sale: ${counts.drafts} drafts, ${counts.withdrawn} withdrawn.`]
      : []),
    ...(error ? [`${error.message} (${error.code})`] : []),
    `${title}: ${ready} ready (${created} new, ${updated} updated, ${unchanged} unchanged), ${rejected} rejected`,
  ];
}
