import './catalog.css';
import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { Link } from 'wouter';
import { answerOf, api, toneBody } from '../api/client.js';
import { useChange, useScope } from '../api/queries.js';
import { FilePicker } from '../ui/FilePicker.js';
import { BY_CURSOR } from '../ui/MoreButton.js';
import { PageHeading } from '../ui/PageHeading.js';
import { Busy, Empty, Failure, Loaded } from '../ui/states.js';
import { Filters, type ToneFilter } from './Filters.js';
import { ToneDetail } from './ToneDetail.js';
import { ToneList } from './ToneList.js';
import { usePreview } from './use-preview.js';

const PAGE_SIZE = 100;
const TYPING_PAUSE_MS = 150;

/** A value once it has stopped changing. */
function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** One refused file does not stop the others. */
async function addTones(files: File[]): Promise<void> {
  const refusals: string[] = [];
  for (const file of files) {
    await api
      .POST('/v1/tones', toneBody([file]))
      .catch(({ message }: Error) => refusals.push(`${file.name}: ${message}`));
  }
  if (refusals.length > 0) throw new Error(refusals.join('; '));
}

export function Catalog({ importId, onOpen }: { importId?: string; onOpen: (file: File) => void }): ReactNode {
  const [typed, setTyped] = useState<ToneFilter>({});
  const [selected, setSelected] = useState<string>();
  const filter = { ...useSettled(typed), ...(importId && { importId }) };
  const preview = usePreview();
  const adding = useChange('tones', addTones);
  const pages = useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['tones', filter],
    queryFn: ({ pageParam: cursor, signal }) =>
      answerOf(api.GET('/v1/tones', { params: { query: { ...filter, cursor, limit: PAGE_SIZE } }, signal })),
    placeholderData: keepPreviousData,
    structuralSharing: false,
    gcTime: 0,
  });
  const tones = useMemo(() => pages.data?.pages.flatMap(({ items }) => items) ?? [], [pages.data]);
  const loadMore = pages.hasNextPage && !pages.isFetching ? pages.fetchNextPage : undefined;
  const scope = importId && (
    <>
      The tones of <Link href={`/imports/${importId}`}>one import</Link>. <Link href="/catalog">Show all</Link>
    </>
  );
  return (
    <>
      <PageHeading title="Catalog" about={scope}>
        {(adding.isPending || pages.isPlaceholderData) && <Busy>{adding.isPending ? 'Uploading…' : 'Searching…'}</Busy>}
        {useScope('write') && <FilePicker label="Add tones" multiple onFiles={adding.mutate} />}
      </PageHeading>
      <Filters onChange={setTyped} />
      <Failure error={adding.error ?? preview.error} />
      <Loaded query={pages}>
        {() => {
          if (tones.length > 0)
            return (
              <ToneList
                key={JSON.stringify(filter)}
                tones={tones}
                preview={preview}
                onSelect={setSelected}
                loadMore={loadMore}
              />
            );
          if (Object.keys(filter).length > 0) return <Empty title="No tone matches">Try fewer words or filters.</Empty>;
          return (
            <Empty title="The catalog is empty">
              <span>
                Drop ringtones here, or <Link href="/imports">import a ZIP</Link>.
              </span>
            </Empty>
          );
        }}
      </Loaded>
      {selected && (
        <ToneDetail
          id={selected}
          preview={preview}
          onSelect={setSelected}
          onOpen={onOpen}
          onClose={() => setSelected(undefined)}
        />
      )}
    </>
  );
}
