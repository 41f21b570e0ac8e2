import type { FormatError, ReadContext } from '../core/index.js';
import { findChunk, findList, isList, type RiffList, storedSize } from '../riff/chunks.js';
import { rescuing } from '../riff/rescue.js';
import type { Wave } from '../song/index.js';
import { mixedToMono, waveChannel } from '../wav/channels.js';
import { waveOfList } from '../wav/decode.js';
import { readPoolTable, readWaveSample, type WaveSample } from './chunks.js';
import type { DLS_DIAGNOSTICS } from './codes.js';

export type DlsContext = ReadContext<keyof typeof DLS_DIAGNOSTICS>;

export interface PooledWave {
  /** One mono wave, or the left and the right of a stereo one. None if it is unusable. */
  channels: Wave[];
  sample?: WaveSample;
}

function monoChannelsOf(wave: Wave, context: DlsContext): Wave[] {
  if (wave.channels === 1 || wave.data.coding !== 'pcm') return [wave];
  context.unpacked.spend(2 * wave.data.samples.length);
  return wave.channels === 2 ? [waveChannel(wave, 0), waveChannel(wave, 1)] : [mixedToMono(wave)];
}

function readPooledWave(list: RiffList, context: DlsContext): PooledWave {
  const read = (): PooledWave => {
    const sample = findChunk(list, 'wsmp');
    return { channels: monoChannelsOf(waveOfList(list, context), context), sample: sample && readWaveSample(sample) };
  };
  const report = ({ message }: FormatError): void =>
    context.diagnostics.report('error', 'dls-wave-unusable', list.offset, message);
  return rescuing(read, report) ?? { channels: [] };
}

/** The lists of the waves, by their offsets in the pool. */
function wavesByOffset(root: RiffList): Map<number, RiffList> {
  const waves = new Map<number, RiffList>();
  let offset = 0;
  for (const node of findList(root, 'wvpl')?.children ?? []) {
    if (isList(node) && node.type.toLowerCase() === 'wave') waves.set(offset, node);
    offset += storedSize(node);
  }
  return waves;
}

/** Gives the list of a cue's wave. `onBadTable` is told where the pool table is, if it does not lead to every wave. */
export function waveListFinder(
  root: RiffList,
  onBadTable?: (offset: number) => void,
): (cue: number) => RiffList | undefined {
  const byOffset = wavesByOffset(root);
  const inOrder = [...byOffset.values()];
  const table = findChunk(root, 'ptbl');
  const offsets = table && table.data.length >= 8 ? readPoolTable(table) : undefined;
  if (offsets ? offsets.some((offset) => !byOffset.has(offset)) : inOrder.length > 0)
    onBadTable?.((table ?? root).offset);
  return (cue) => byOffset.get(offsets?.at(cue) ?? -1) ?? inOrder.at(cue);
}

/** Gives the wave of a cue in the pool table, decoding each once. */
export function openWavePool(root: RiffList, context: DlsContext): (cue: number) => PooledWave | undefined {
  const message = 'The pool table does not lead to every wave, so waves are taken in their order';
  const listAt = waveListFinder(root, (offset) =>
    context.diagnostics.report('warning', 'dls-pool-table', offset, message),
  );
  const decoded = new Map<RiffList, PooledWave>();
  return (cue) => {
    const list = listAt(cue);
    if (list && !decoded.has(list)) decoded.set(list, readPooledWave(list, context));
    return list && decoded.get(list);
  };
}
