import { useState } from 'react';
import type { BulkRequest, Tone } from '../api/types.js';
import { plural } from '../ui/format.js';
import type { ToneFilter } from './tones.js';

export interface Selection {
  has: (id: string) => boolean;
  toggle: (id: string) => void;
  isAll: boolean;
  setAll: (isAll: boolean) => void;
  /** Undefined if nothing is selected. */
  tones?: Pick<BulkRequest, 'ids' | 'filter'>;
  description: string;
}

const NOTHING: ReadonlySet<string> = new Set();

/** Only tones that are in the list count, so that nothing out of sight is acted on by a tick left behind. */
export function useSelection(filter: ToneFilter, listed: Tone[], hasMore: boolean): Selection {
  const scope = JSON.stringify(filter);
  const [state, setState] = useState({ scope, ids: NOTHING, isBeyondList: false });
  const { ids, isBeyondList } = state.scope === scope ? state : { ids: NOTHING, isBeyondList: false };
  const has = (id: string): boolean => isBeyondList || ids.has(id);
  const chosen = listed.map(({ id }) => id).filter(has);
  const { sort: _sort, ...conditions } = filter;
  return {
    has,
    toggle: (id) =>
      setState({
        scope,
        ids: new Set(has(id) ? chosen.filter((each) => each !== id) : [...chosen, id]),
        isBeyondList: false,
      }),
    isAll: chosen.length > 0 && chosen.length === listed.length && (isBeyondList || !hasMore),
    setAll: (isAll) =>
      setState({ scope, ids: new Set(isAll ? listed.map(({ id }) => id) : []), isBeyondList: isAll && hasMore }),
    tones: isBeyondList ? { filter: conditions } : chosen.length > 0 ? { ids: chosen } : undefined,
    description: isBeyondList
      ? `all ${listed.length.toLocaleString('en')}+ matching tones`
      : plural(chosen.length, 'tone'),
  };
}
