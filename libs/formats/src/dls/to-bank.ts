import { FormatError } from '../core/index.js';
import { findChunk, type RiffChunk, type RiffList } from '../riff/chunks.js';
import { infoName } from '../riff/info.js';
import { rescuing } from '../riff/rescue.js';
import type { BankPreset, SampledVoice, SoundBank, Wave, Zone } from '../song/index.js';
import { readAliases, withAliases } from './aliases.js';
import { type Articulation, articulationOf } from './articulation.js';
import {
  readConnections,
  readerOn,
  readInstrumentHeader,
  readRegionHeader,
  readWaveLink,
  readWaveSample,
  type WaveSample,
} from './chunks.js';
import { conditionHolds } from './condition.js';
import { Destination, nameIn, Source } from './connections.js';
import {
  articulationLists,
  connectionChunks,
  type DlsDocument,
  DRUM_BANK_MSB,
  instrumentLists,
  regionLists,
} from './document.js';
import { type DlsContext, openWavePool, type PooledWave } from './wave-pool.js';

const UNTUNED: WaveSample = { unityKey: 60, fineTune: 0, gain: 0, loops: [] };
const STEREO_PANS = [-500, 500];

/** Each side of a stereo wave is panned hard, and so is 3 dB louder than a centred wave of the same samples. */
const STEREO_ATTENUATION = 30;

/** What a connection costs in memory once it is read. It counts as unpacked. */
const BYTES_PER_CONNECTION = 64;

function requireChunk(list: RiffList, id: string): RiffChunk {
  const chunk = findChunk(list, id);
  if (!chunk) throw new FormatError('malformed', `The ${list.type.trim()} list has no ${id} chunk`, list.offset);
  return chunk;
}

class BankReader {
  private readonly waveAt: (cue: number) => PooledWave | undefined;
  private readonly defaults = articulationOf([]);

  constructor(
    private readonly document: DlsDocument,
    private readonly context: DlsContext,
  ) {
    this.waveAt = openWavePool(document.root, context);
  }

  presets(): BankPreset[] {
    const { root } = this.document;
    if (!this.applies(root)) return [];
    const instruments = instrumentLists(this.document);
    const header = findChunk(root, 'colh');
    if (header && header.data.length >= 4) {
      this.checkCount(header, readerOn(header).u32le(), instruments.length, 'instruments');
    }
    const presets = this.readEach(instruments, (list) => [this.preset(list)]);
    const chunk = findChunk(root, 'pgal');
    const aliases = chunk && rescuing(() => readAliases(chunk));
    return aliases ? withAliases(presets, aliases) : presets;
  }

  /** Reads the lists whose conditions hold. One that is broken is reported and left out. */
  private readEach<T>(lists: RiffList[], read: (list: RiffList) => T[]): T[] {
    return lists.flatMap((list) => {
      const report = ({ message }: FormatError): void =>
        this.context.diagnostics.report('error', 'dls-chunk-unreadable', list.offset, message);
      return (this.applies(list) && rescuing(() => read(list), report)) || [];
    });
  }

  private applies(list: RiffList): boolean {
    const { diagnostics } = this.context;
    const chunk = findChunk(list, 'cdl ');
    if (!chunk) return true;
    const report = ({ message }: FormatError): void =>
      diagnostics.report('warning', 'dls-condition', chunk.offset, message);
    if (rescuing(() => conditionHolds(chunk), report) ?? true) return true;
    const message = `The ${list.type.trim()} list is for another kind of device, and is left out`;
    diagnostics.report(list === this.document.root ? 'error' : 'info', 'dls-condition', chunk.offset, message);
    return false;
  }

  private checkCount(chunk: RiffChunk, stated: number, found: number, what: string): void {
    if (stated === found) return;
    const message = `The ${chunk.id} chunk counts ${stated} ${what}, and there are ${found}`;
    this.context.diagnostics.report(found < stated ? 'warning' : 'info', 'dls-count', chunk.offset, message);
  }

  private preset(list: RiffList): BankPreset {
    const chunk = requireChunk(list, 'insh');
    const { regions, drums, ...address } = readInstrumentHeader(chunk);
    const lists = regionLists(list);
    this.checkCount(chunk, regions, lists.length, 'regions');
    const articulation = this.articulation(list) ?? this.defaults;
    return {
      name: infoName(list, this.context.encoding) ?? '',
      ...address,
      drums: drums || address.bankMsb === DRUM_BANK_MSB,
      zones: this.readEach(lists, (region) => this.zones(region, articulation)),
    };
  }

  private articulation(owner: RiffList): Articulation | undefined {
    const chunks = this.readEach(articulationLists(owner), connectionChunks);
    if (chunks.length === 0) return undefined;
    for (const { data, offset } of chunks)
      this.context.unpacked.spend(BYTES_PER_CONNECTION * (data.length >> 3), offset);
    return articulationOf(chunks.flatMap(readConnections), ({ source, destination }) => {
      const message = `The connection from ${nameIn(Source, source)} to ${nameIn(Destination, destination)} is ignored`;
      this.context.diagnostics.report('info', 'dls-connection-ignored', chunks[0].offset, message);
    });
  }

  private zones(region: RiffList, inherited: Articulation): Zone<SampledVoice>[] {
    const header = readRegionHeader(requireChunk(region, 'rgnh'));
    const { cue } = readWaveLink(requireChunk(region, 'wlnk'));
    const pooled = this.waveAt(cue);
    if (!pooled) {
      this.context.diagnostics.report('error', 'dls-wave-missing', region.offset, `The pool has no wave ${cue}`);
      return [];
    }
    const ownSample = findChunk(region, 'wsmp');
    const sample = ownSample ? readWaveSample(ownSample) : (pooled.sample ?? UNTUNED);
    const { parameters, modulators } = this.articulation(region) ?? inherited;
    const isStereo = pooled.channels.length === 2;
    const tune = (parameters.tune ?? 0) + sample.fineTune;
    const attenuation = (parameters.attenuation ?? 0) - sample.gain + (isStereo ? STEREO_ATTENUATION : 0);
    return pooled.channels.map((wave, channel) => ({
      keyLow: header.keyLow,
      keyHigh: Math.min(127, header.keyHigh),
      velocityLow: header.velocityLow,
      // Level 1 has no velocity ranges, and its files may leave both ends 0.
      velocityHigh: Math.min(127, header.velocityHigh || 127),
      voice: {
        kind: 'sampled',
        wave,
        loop: this.loop(region, sample, wave),
        rootKey: Math.min(127, sample.unityKey),
        exclusiveGroup: header.keyGroup,
        parameters: { ...parameters, tune, attenuation, ...(isStereo && { pan: STEREO_PANS[channel] }) },
        modulators,
      },
    }));
  }

  private loop(region: RiffList, { loops }: WaveSample, { frames }: Wave): SampledVoice['loop'] {
    if (loops.length === 0) return undefined;
    const [{ start, length, untilRelease }] = loops;
    const end = Math.min(start + length, frames || Infinity);
    if (end < start + length) {
      const message = `A loop ends at sample ${start + length} of a wave that has ${frames}`;
      this.context.diagnostics.report('warning', 'dls-loop', region.offset, message);
    }
    return end > start ? { start, end, untilRelease } : undefined;
  }
}

/** The bank of a DLS file. A broken instrument, region or wave is reported and left out. */
export function dlsToBank(document: DlsDocument, context: DlsContext): SoundBank {
  return { name: infoName(document.root, context.encoding), presets: new BankReader(document, context).presets() };
}
