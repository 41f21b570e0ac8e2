import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { UNCHANGING } from '../api/queries.js';
import type { Inspection } from '../api/types.js';
import type { Section } from './edits.js';
import { identityOf } from './requests.js';

const SHORTEST_MS = 100;

export interface Sections {
  /** None for a recording. */
  bars: number[];
  snaps: boolean;
  setSnaps: (snaps: boolean) => void;
  /** The section between two times, in either order. It is never empty, and never past the end. */
  between: (aMs: number, bMs: number) => Section;
}

export function useSections(files: File[], { noteCount, durationMs }: Inspection): Sections {
  const [snaps, setSnaps] = useState(true);
  const { data: bars = [] } = useQuery({
    ...UNCHANGING,
    queryKey: ['bars', identityOf(files[0])],
    enabled: noteCount > 0,
    retry: false,
    queryFn: async () => (await import('./bar-lines.js')).barLinesOf(files, durationMs),
  });
  const nearest = (ms: number, lines: number[]): number =>
    lines.reduce((best, line) => (Math.abs(line - ms) < Math.abs(best - ms) ? line : best));
  const between = (aMs: number, bMs: number): Section => {
    const [from, to] = [Math.min(aMs, bMs), Math.max(aMs, bMs)];
    if (snaps && bars.length > 1 && durationMs > 0) {
      const fromMs = nearest(from, bars.slice(0, -1));
      return { fromMs, toMs: nearest(to, bars.slice(bars.indexOf(fromMs) + 1)) };
    }
    const fromMs = Math.round(Math.max(0, Math.min(from, durationMs - SHORTEST_MS)));
    return { fromMs, toMs: Math.round(Math.min(durationMs, Math.max(to, fromMs + SHORTEST_MS))) };
  };
  return { bars, snaps, setSnaps, between };
}
