import { useLocation } from 'wouter';
import { extensionsWhere, XF_EXTENSIONS } from '#media';
import { useKept } from '../ui/kept.js';
import type { Converted } from './conversion.js';
import { type Edits, NO_EDITS } from './edits.js';
import { identityOf } from './requests.js';

/** An open tone, and all that has been done with it. It lasts until it is closed, whatever page is shown. */
export interface Bench {
  id: number;
  /** The tone, then its side files. */
  files: File[];
  edits: Edits;
  speaker: boolean;
  /** A target, or `handset:` and the id of an entry. */
  destination: string;
  sizeLimit: string;
  /** Of the last conversion that succeeded. */
  result?: Converted;
  hearsResult: boolean;
}

export type ChangeBench = (change: Partial<Bench>) => void;

interface Benches {
  all: Bench[];
  current?: Bench;
  open: (picked: File[]) => void;
  show: (id: number) => void;
  close: (id: number) => void;
  change: (id: number, change: Partial<Bench>) => void;
}

const NONE: { all: Bench[]; currentId?: number } = { all: [] };
const FRESH = { edits: NO_EDITS, speaker: false, destination: '', sizeLimit: '', hearsResult: false };

const stemOf = ({ name }: File): string => name.replace(/\.[^.]*$/, '').toLowerCase();
const hasExtension = (extensions: readonly string[]) => (file: File) =>
  extensions.includes(file.name.split('.').pop()?.toLowerCase() ?? '');

const isAccessory = hasExtension([
  ...XF_EXTENSIONS,
  ...extensionsWhere(({ sideFile, kind }) => sideFile && kind !== 'recording'),
]);
const mayBeSideFile = hasExtension([...XF_EXTENSIONS, ...extensionsWhere(({ sideFile }) => sideFile)]);
const takesSideFiles = hasExtension(extensionsWhere(({ refersTo }) => refersTo));

/** Each tone with its side files: those of its name, and those that are named like no other tone. */
export function groupFiles(picked: File[]): File[][] {
  const tones = picked.filter((file) => !isAccessory(file));
  if (tones.length === 0) return [picked];
  const belongs = (side: File, tone: File): boolean =>
    stemOf(side) === stemOf(tone) || !tones.some((other) => other !== side && stemOf(other) === stemOf(side));
  return tones.map((tone) => [
    tone,
    ...picked.filter((side) => takesSideFiles(tone) && mayBeSideFile(side) && belongs(side, tone)),
  ]);
}

export function useBenches(): Benches {
  const [, navigate] = useLocation();
  const [{ all, currentId }, update] = useKept('benches', NONE);
  return {
    all,
    current: all.find(({ id }) => id === currentId) ?? all.at(-1),
    open(picked) {
      const opened = groupFiles(picked).map((files) => ({ ...FRESH, id: identityOf(files[0]), files }));
      update((state) => ({ all: [...state.all, ...opened], currentId: opened[0].id }));
      navigate('/workbench');
    },
    show: (id) => update((state) => ({ ...state, currentId: id })),
    close: (id) => update((state) => ({ ...state, all: state.all.filter((bench) => bench.id !== id) })),
    change: (id, change) =>
      update((state) => ({
        ...state,
        all: state.all.map((bench) => (bench.id === id ? { ...bench, ...change } : bench)),
      })),
  };
}
