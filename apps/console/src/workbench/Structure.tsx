import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { UNCHANGING } from '../api/queries.js';
import type { Diagnostic, TreeNode } from '../api/types.js';
import { DiagnosticList } from '../ui/reports.js';
import { formatBytes } from '../ui/format.js';
import { Card, Facts, Scroller } from '../ui/surfaces.js';
import { identityOf } from './requests.js';

const [ROW_BYTES, ROWS, ROWS_BEFORE] = [16, 10, 2];
const MOST_CHILDREN = 500;

type Selection = Pick<TreeNode, 'offset' | 'size' | 'fields'>;

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

function Bytes({ file, selection: { offset, size } }: { file: Blob; selection: Selection }): ReactNode {
  const first = Math.max(0, Math.floor(offset / ROW_BYTES) - ROWS_BEFORE) * ROW_BYTES;
  const { data: bytes = [] } = useQuery({
    ...UNCHANGING,
    queryKey: ['bytes', identityOf(file), first],
    queryFn: async () => [...new Uint8Array(await file.slice(first, first + ROWS * ROW_BYTES).arrayBuffer())],
  });
  const rows = Array.from({ length: Math.ceil(bytes.length / ROW_BYTES) }, (_, row) => row * ROW_BYTES);
  const spell = (start: number, cell: (byte: number) => string): ReactNode =>
    bytes.slice(start, start + ROW_BYTES).map((byte, column) => {
      const at = first + start + column;
      return at >= offset && at < offset + size ? <mark key={column}>{cell(byte)}</mark> : cell(byte);
    });
  return (
    <Scroller label="Bytes">
      <pre className="bytes">
        {rows.map((start) => (
          <div key={start}>
            <span className="muted">{hex(first + start, 6)} </span>
            {spell(start, (byte) => `${hex(byte, 2)} `)}
            {'   '.repeat(Math.max(0, start + ROW_BYTES - bytes.length))}
            {spell(start, (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·'))}
          </div>
        ))}
      </pre>
    </Scroller>
  );
}

function Branch({
  node,
  depth,
  onSelect,
}: {
  node: TreeNode;
  depth: number;
  onSelect: (node: TreeNode) => void;
}): ReactNode {
  const [isOpen, setOpen] = useState(depth === 0);
  const { name, offset, size, children = [] } = node;
  return (
    <li>
      <div className="row">
        {children.length > 0 ? (
          <button
            className="link twisty"
            aria-expanded={isOpen}
            aria-label={`Contents of ${name}`}
            onClick={() => setOpen(!isOpen)}
          >
            {isOpen ? '−' : '+'}
          </button>
        ) : (
          <span className="twisty" />
        )}
        <button className="link" onClick={() => onSelect(node)}>
          {name || 'unnamed'}
        </button>
        <span className="muted">
          {formatBytes(size)} at {offset}
        </span>
      </div>
      {isOpen && children.length > 0 && (
        <ul className="tree">
          {children.slice(0, MOST_CHILDREN).map((child, index) => (
            <Branch key={index} node={child} depth={depth + 1} onSelect={onSelect} />
          ))}
          {children.length > MOST_CHILDREN && <li className="muted">and {children.length - MOST_CHILDREN} more</li>}
        </ul>
      )}
    </li>
  );
}

/** The chunk tree and the diagnostics, each of which leads to its bytes. */
export function Structure({
  file,
  tree,
  diagnostics,
}: {
  file: Blob;
  tree: TreeNode;
  diagnostics: Diagnostic[];
}): ReactNode {
  const [selection, setSelection] = useState<Selection>({ ...tree, size: 0 });
  const detail = useRef<HTMLDivElement>(null);
  const select = (next: Selection): void => {
    setSelection(next);
    detail.current?.scrollIntoView({ block: 'nearest' });
  };
  const fields = Object.entries(selection.fields ?? {});
  return (
    <div className="columns">
      <div className="stack">
        <Card title="Diagnostics">
          <DiagnosticList diagnostics={diagnostics} onOffset={(offset) => select({ offset, size: 1 })} />
        </Card>
        <Card title="Structure">
          <Scroller label="Chunk tree">
            <ul className="tree">
              <Branch node={tree} depth={0} onSelect={select} />
            </ul>
          </Scroller>
        </Card>
      </div>
      <div ref={detail}>
        <Card title={`Bytes at ${selection.offset}`}>
          <Bytes file={file} selection={selection} />
          {fields.length > 0 && (
            <Scroller label="Fields">
              <Facts
                facts={fields.map(([name, value]) => [
                  name,
                  value !== undefined && <code>{JSON.stringify(value)}</code>,
                ])}
              />
            </Scroller>
          )}
        </Card>
      </div>
    </div>
  );
}
