import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { Link } from 'wouter';
import { useScope } from '../api/queries.js';
import { Icon } from '../ui/Icon.js';
import { Busy, Empty, Failure, Loaded } from '../ui/states.js';
import { useAddress } from '../ui/use-address.js';
import { Bulk } from './Bulk.js';
import { filterIn, Filters } from './Filters.js';
import { usePublishing } from './Publishing.js';
import { ToneDetail } from './ToneDetail.js';
import { ToneList } from './ToneList.js';
import { type ToneFilter, useTones } from './tones.js';
import { usePreview } from './use-preview.js';
import { useSelection } from './use-selection.js';

const TYPING_PAUSE_MS = 150;

/** A filter once it has stopped changing. */
function useSettled(filter: ToneFilter): ToneFilter {
  const spelt = JSON.stringify(filter);
  const [settled, setSettled] = useState(spelt);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(spelt), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [spelt]);
  return JSON.parse(settled) as ToneFilter;
}

function NoTones({ isFiltered, isReview }: { isFiltered: boolean; isReview: boolean }): ReactNode {
  if (isFiltered) return <Empty title="No tone matches">Try fewer words or filters.</Empty>;
  if (isReview) return <Empty title="Nothing is waiting for review">Drafts are listed here.</Empty>;
  return (
    <Empty title="The catalog is empty">
      <span>
        Drop ringtones here, or <Link href="/imports">import a ZIP</Link>.
      </span>
    </Empty>
  );
}

/** The catalog's tones, or as the review queue its drafts. */
export function ToneBrowser({ isReview = false }: { isReview?: boolean }): ReactNode {
  const [address, setAddress] = useAddress();
  const fixed: ToneFilter = isReview ? { publication: 'draft' } : {};
  const chosen = useSettled(filterIn(address));
  const filter = { ...chosen, ...fixed };
  const pages = useTones(filter);
  const tones = useMemo(() => pages.data?.pages.flatMap(({ items }) => items) ?? [], [pages.data]);
  const selection = useSelection(filter, pages.isPlaceholderData ? [] : tones, pages.hasNextPage);
  const preview = usePreview((id) => id === address.tone || tones.some((tone) => tone.id === id));
  const [mayWrite, publishing] = [useScope('write'), usePublishing()];
  const open = (tone?: string): void => setAddress({ tone }, { step: true });
  const writing = mayWrite && { selection, publishing: isReview ? publishing : undefined };
  return (
    <>
      <Filters fixed={fixed} />
      {address.importId && (
        <p className="muted">
          The tones of <Link href={`/imports/${address.importId}`}>one import</Link>.{' '}
          <Link href="/catalog">Show all</Link>
        </p>
      )}
      {mayWrite && <Bulk selection={selection} />}
      <Failure error={publishing.error ?? preview.error} />
      <Loaded query={pages}>
        {() =>
          tones.length === 0 ? (
            <NoTones isFiltered={Object.keys(chosen).some((name) => name !== 'sort')} isReview={isReview} />
          ) : (
            <ToneList
              key={JSON.stringify(filter)}
              {...{ tones, preview, ...writing }}
              onOpen={open}
              loadMore={pages.hasNextPage && !pages.isFetching && !pages.error ? pages.fetchNextPage : undefined}
            />
          )
        }
      </Loaded>
      <div className="row floating">
        {pages.isPlaceholderData && <Busy>Searching…</Busy>}
        {preview.toneId && (
          <button className="primary" onClick={preview.stop}>
            <Icon name="stop" /> Stop playing
          </button>
        )}
      </div>
      {address.tone && <ToneDetail id={address.tone} preview={preview} onOpen={open} />}
    </>
  );
}
