import { describeFile, type Inspection, type InspectOptions, type PartSummary, type TreeNode } from '#formats';
import { type Input, type InputFlags, openFile } from './input.js';
import type { Outcome } from './report.js';
import { describeDiagnostic, formatDuration, plural } from './terminal.js';

const LONGEST_VALUE = 160;

function describeFields(fields: object): string {
  return Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, JSON.stringify(value)])
    .map(([name, text]) => `${name}=${text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text}`)
    .join(' ');
}

function describeNode({ name, offset, size, fields = {}, children = [] }: TreeNode, indent: string): string[] {
  const line = `${indent}${name} @${offset} (${plural(size, 'byte')}) ${describeFields(fields)}`.trimEnd();
  return [line, ...children.flatMap((child) => describeNode(child, `${indent}  `))];
}

function describePart({ name, role, channel, noteCount, clipCount, instruments }: PartSummary, part: number): string[] {
  if (noteCount + clipCount === 0) return [];
  const sounds = new Set(instruments.map(({ program, sounds }) => `${sounds.join('+')} ${program}`));
  const facts = [
    `channel ${channel + 1}`,
    role,
    noteCount > 0 && `${plural(noteCount, 'note')} (${[...sounds].join(', ')})`,
    clipCount > 0 && plural(clipCount, 'clip'),
  ];
  return [`  part ${part}${name ? ` "${name}"` : ''}: ${facts.filter(Boolean).join(', ')}`];
}

function describeInspection(file: string, inspection: Inspection): string[] {
  const { format, variant, noteCount, durationMs, polyphony, rights, details, tree } = inspection;
  const { extra, ...text } = inspection.metadata;
  const forbidden = [rights.noTransfer && 'transfer', rights.noSave && 'saving', rights.noEdit && 'editing'].filter(
    Boolean,
  );
  const annotations = {
    lyric: inspection.lyricCount,
    chord: inspection.chordCount,
    mark: inspection.marks.length,
    graphic: inspection.graphicCount,
  };
  const facts = {
    ...text,
    ...extra,
    forbids: forbidden.join(', '),
    annotations: Object.entries(annotations)
      .flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : []))
      .join(', '),
    details: describeFields(details),
  };
  return [
    `${file}: ${format} (${variant}), ${plural(noteCount, 'note')}, ${formatDuration(durationMs)}, polyphony ${polyphony}`,
    ...Object.entries(facts).flatMap(([name, value]) => (value ? `  ${name}: ${value}` : [])),
    ...inspection.parts.flatMap(describePart),
    ...inspection.diagnostics.flatMap(describeDiagnostic),
    ...(tree ? describeNode(tree, '  ') : []),
    ...(inspection.events ?? []).map(
      ({ track, tick, type, ...rest }) => `  ${track} ${tick} ${type} ${describeFields(rest)}`,
    ),
    ...(inspection.notes ?? []).map((note) => `  note ${describeFields(note)}`),
  ];
}

export async function inspectFile(
  input: Input,
  flags: InputFlags & InspectOptions & { json?: boolean },
): Promise<Outcome> {
  const { file } = input;
  const inspection = describeFile(await openFile(input, flags), flags);
  return { json: { file, ok: true, ...inspection }, lines: flags.json ? [] : describeInspection(file, inspection) };
}
