import { findChunk, isList, type RiffChunk, type RiffList } from '../riff/chunks.js';
import { rescuing } from '../riff/rescue.js';
import { readWaveFormat, type WaveFormat } from '../wav/wave-format.js';
import {
  type InstrumentHeader,
  readConnections,
  readInstrumentHeader,
  readWaveLink,
  readWaveSample,
  type WaveSample,
} from './chunks.js';
import { ROUTES } from './connections.js';
import {
  articulationLists,
  connectionChunks,
  type DlsDocument,
  dlsLevel,
  instrumentLists,
  regionLists,
  waveLists,
} from './document.js';
import { waveListFinder } from './wave-pool.js';

/** How a bank is stored, which is what the limits of a player are about. Broken chunks are left out. */
export interface DlsOutline {
  level: 1 | 2;
  instruments: (InstrumentHeader & { offset: number })[];
  regions: number;
  articulations: number;
  /** Those that lead to a parameter of a voice. */
  connections: number;
  waves: (WaveFormat & { offset: number; bytes: number })[];
  hasPoolTable: boolean;
  /** Where the conditional chunks are. */
  conditions: number[];
  /** Where the `wsmp` chunks are that ask for a gain above 0 dB. */
  boosts: number[];
  /** Where those are that ask for a gain below -1 dB. */
  cuts: number[];
  /** Where the regions are whose loop reaches or passes the last sample of their wave. */
  loopsToEnd: number[];
}

function chunksBelow(list: RiffList, id: string): RiffChunk[] {
  return list.children.flatMap((node) => (isList(node) ? chunksBelow(node, id) : node.id === id ? [node] : []));
}

function readable<T>(chunk: RiffChunk | undefined, read: (chunk: RiffChunk) => T): T[] {
  return (chunk && rescuing(() => [read(chunk)])) ?? [];
}

function loopsToEnd(region: RiffList, waveAt: (cue: number) => RiffList | undefined): boolean {
  const wave = readable(findChunk(region, 'wlnk'), readWaveLink).map(({ cue }) => waveAt(cue))[0];
  if (!wave) return false;
  const loopIn = (chunk?: RiffChunk): WaveSample['loops'][number] | undefined =>
    readable(chunk, readWaveSample).flatMap(({ loops }) => loops.filter(({ length }) => length > 0))[0];
  const [ofWave, loop] = [
    loopIn(findChunk(wave, 'wsmp')),
    loopIn(findChunk(region, 'wsmp') ?? findChunk(wave, 'wsmp')),
  ];
  const [format] = readable(findChunk(wave, 'fmt '), readWaveFormat);
  const bits = 8 * (findChunk(wave, 'data')?.data.length ?? 0);
  // Android adds the sample itself to a wave that states a loop of its own.
  const frames = bits / (format?.bitsPerSample * format?.channels) + (ofWave ? 1 : 0);
  return loop !== undefined && loop.start + loop.length >= frames;
}

/** Counts and lists the parts of a DLS file, without decoding a wave. */
export function outlineDls(document: DlsDocument): DlsOutline {
  const { root } = document;
  const instruments = instrumentLists(document);
  const regions = instruments.flatMap(regionLists);
  const articulations = [...instruments, ...regions].map(articulationLists).filter((lists) => lists.length > 0);
  const connections = articulations
    .flat()
    .flatMap(connectionChunks)
    .flatMap((chunk) => readable(chunk, readConnections).flat());
  const gainsWhere = (test: (centibels: number) => boolean): number[] =>
    chunksBelow(root, 'wsmp')
      .filter((chunk) => readable(chunk, readWaveSample).some(({ gain }) => test(gain)))
      .map(({ offset }) => offset);
  const waveAt = waveListFinder(root);
  return {
    level: dlsLevel(document),
    instruments: instruments.flatMap((list) =>
      readable(findChunk(list, 'insh'), (chunk) => ({ ...readInstrumentHeader(chunk), offset: list.offset })),
    ),
    regions: regions.length,
    articulations: articulations.length,
    connections: connections.filter((each) => ROUTES.some((route) => route.destination === each.destination)).length,
    waves: waveLists(document).flatMap((list) => {
      const stored = { offset: list.offset, bytes: findChunk(list, 'data')?.data.length ?? 0 };
      return readable(findChunk(list, 'fmt '), (chunk) => ({ ...readWaveFormat(chunk), ...stored }));
    }),
    hasPoolTable: findChunk(root, 'ptbl') !== undefined,
    conditions: chunksBelow(root, 'cdl ').map(({ offset }) => offset),
    boosts: gainsWhere((gain) => gain > 0),
    cuts: gainsWhere((gain) => gain < -10),
    loopsToEnd: regions.filter((region) => loopsToEnd(region, waveAt)).map(({ offset }) => offset),
  };
}
