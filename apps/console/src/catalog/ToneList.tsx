import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Tone } from '../api/types.js';
import { formatTime } from '../ui/format.js';
import { Badge } from '../ui/surfaces.js';
import { plainWords } from '../ui/wording.js';
import { PlayButton } from './PlayButton.js';
import { PublishButtons, type Publishing } from './Publishing.js';
import { priceOf, saleStateOf } from './sale.js';
import { nameOf, useTone } from './tones.js';
import type { Preview } from './use-preview.js';
import type { Selection } from './use-selection.js';

/** As in catalog.css. */
const ROW_HEIGHT = 60;
const ROWS_AHEAD = 40;

interface RowActions {
  preview: Preview;
  /** Left out for a key that may not write. */
  selection?: Selection;
  /** Given in the review queue. */
  publishing?: Publishing;
  onOpen: (id: string) => void;
}

interface ToneListProps extends RowActions {
  tones: Tone[];
  /** Asks for the next page, if there is one to ask for. */
  loadMore?: () => unknown;
}

function ToneRow({ tone, preview, selection, publishing, onOpen }: { tone: Tone } & RowActions): ReactNode {
  useTone(tone.id, tone.status === 'processing');
  const [name, price] = [nameOf(tone), priceOf(tone)];
  const byline = tone.error ? plainWords(tone.error.message) : tone.artist || tone.composer || tone.fileName;
  return (
    <>
      {selection && (
        <input
          type="checkbox"
          aria-label={`Select ${name}`}
          checked={selection.has(tone.id)}
          onChange={() => selection.toggle(tone.id)}
        />
      )}
      <PlayButton tone={tone} preview={preview} />
      <button className="name grow" onClick={() => onOpen(tone.id)}>
        <strong className="clipped">{name}</strong>
        <span className="clipped muted small">{byline !== name && byline}</span>
      </button>
      <span className="cell clipped muted widest-only">{tone.genre}</span>
      <span className="cell clipped muted widest-only">{tone.sku}</span>
      <span className="cell muted small wide-only">
        {[tone.format?.toUpperCase(), tone.durationMs !== null && formatTime(tone.durationMs)]
          .filter(Boolean)
          .join(' · ')}
        {tone.duplicateOf && <div>duplicate</div>}
      </span>
      <span className="sale small">
        {price && <span>{price}</span>}
        <Badge>{saleStateOf(tone)}</Badge>
      </span>
      {publishing && (
        <span className="row unbroken wide-only">
          <PublishButtons tone={tone} publishing={publishing} />
        </span>
      )}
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
            <ToneRow tone={tones[index]} {...actions} />
          </li>
        ))}
      </ul>
    </div>
  );
}
