import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Tone } from '../api/types.js';
import { formatTime } from '../ui/format.js';
import { Badge } from '../ui/surfaces.js';
import { nameOf, PlayButton } from './PlayButton.js';
import type { Preview } from './use-preview.js';
import { useTone } from './use-tone.js';

/** As in catalog.css. */
const ROW_HEIGHT = 60;
const ROWS_AHEAD = 40;

interface ToneListProps {
  tones: Tone[];
  preview: Preview;
  onSelect: (id: string) => void;
  /** Asks for the next page, if there is one to ask for. */
  loadMore?: () => unknown;
}

function ToneRow({
  listed,
  preview,
  onSelect,
}: { listed: Tone } & Pick<ToneListProps, 'preview' | 'onSelect'>): ReactNode {
  const tone = useTone(listed.id, listed).data ?? listed;
  return (
    <>
      <PlayButton tone={tone} preview={preview} />
      <button className="name grow" onClick={() => onSelect(tone.id)}>
        <strong className="clipped">{nameOf(tone)}</strong>
        <span className="clipped muted small">
          {tone.error?.message ?? tone.artist ?? tone.composer ?? tone.fileName}
        </span>
      </button>
      <span className="cell clipped muted wide-only">{tone.genre}</span>
      <span className="cell clipped muted wide-only">{tone.sku}</span>
      <span className="row badges">
        {tone.duplicateOf && <Badge>duplicate</Badge>}
        <Badge>{tone.status === 'ready' ? (tone.format ?? '').toUpperCase() : tone.status}</Badge>
      </span>
      <span className="cell brief muted wide-only">{tone.durationMs !== null && formatTime(tone.durationMs)}</span>
    </>
  );
}

/** Only the rows in view exist, so the list is as smooth with a hundred thousand tones as with ten. */
export function ToneList({ tones, loadMore, ...actions }: ToneListProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: tones.length,
    getScrollElement: () => box.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  const rows = list.getVirtualItems();
  const isNearEnd = (rows.at(-1)?.index ?? 0) >= tones.length - ROWS_AHEAD;
  useEffect(() => void (isNearEnd && loadMore?.()), [isNearEnd, loadMore]);
  return (
    <div ref={box} className="card tones">
      <ul aria-label="Tones" style={{ height: list.getTotalSize() }}>
        {rows.map(({ index, start }) => (
          <li
            key={tones[index].id}
            className="tone"
            aria-posinset={index + 1}
            aria-setsize={-1}
            style={{ translate: `0 ${start}px` }}
          >
            <ToneRow listed={tones[index]} {...actions} />
          </li>
        ))}
      </ul>
    </div>
  );
}
