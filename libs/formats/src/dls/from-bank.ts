import { ByteWriter, LossLog } from '../core/index.js';
import { riffChunk, type RiffList, riffList, storedSize } from '../riff/chunks.js';
import { infoChunk } from '../riff/info.js';
import {
  type BankPreset,
  pcmWave,
  type SampledVoice,
  type SoundBank,
  VOICE_DEFAULTS,
  type Wave,
  type Zone,
} from '../song/index.js';
import { mixedToMono } from '../wav/channels.js';
import { fitsEightBits, waveChunks, type WaveCoding } from '../wav/encode.js';
import {
  type Connection,
  connectionsChunk,
  instrumentHeaderChunk,
  poolTableChunk,
  regionHeaderChunk,
  waveLinkChunk,
  type WaveSample,
  waveSampleChunk,
} from './chunks.js';
import type { DlsDocument } from './document.js';
import { connectionsOf, type DlsLosses } from './voice-connections.js';

/** How `bankToDls` writes a bank. */
export interface DlsOptions {
  /** 2 unless given. Mobile DLS is Level 2 with its instruments in banks 0x78 and 0x79. */
  level?: 1 | 2;
  /** 16-bit PCM unless given. Only PCM plays everywhere. */
  coding?: WaveCoding;
  /** Store a wave as 8-bit PCM where that loses nothing. */
  narrow?: boolean;
}

const LIST_TYPES = {
  1: { region: 'rgn ', articulation: 'lart', connections: 'art1' },
  2: { region: 'rgn2', articulation: 'lar2', connections: 'art2' },
} as const;

function nameList(name: string | undefined): RiffList[] {
  return name ? [riffList('INFO', [infoChunk('INAM', name)])] : [];
}

/** Collects the stretches of waves that voices play, each once. DLS cannot start or stop inside a wave. */
class WavePool {
  readonly lists: RiffList[] = [];
  private readonly cues = new Map<Wave, Map<string, number>>();

  constructor(private readonly options: DlsOptions) {}

  cueOf(voice: SampledVoice): number {
    const { wave, start = 0, end = wave.frames } = voice;
    const ofWave = this.cues.get(wave) ?? new Map<string, number>();
    const [loop] = waveSampleOf(voice).loops;
    const frames = (end < 0 ? wave.frames + end : Math.min(end, wave.frames)) - start;
    // Android refuses a loop that has no sample after its end.
    const repeated = loop && loop.start + loop.length >= frames ? loop.start : undefined;
    const stretch = `${start} ${end} ${repeated}`;
    const cue = ofWave.get(stretch) ?? this.add(mixedToMono(wave), start, end, repeated);
    this.cues.set(wave, ofWave.set(stretch, cue));
    return cue;
  }

  offsets(): number[] {
    let next = 0;
    return this.lists.map((list) => (next += storedSize(list)) - storedSize(list));
  }

  private add(wave: Wave, start: number, end: number, repeated?: number): number {
    let played = wave;
    if (wave.data.coding === 'pcm') {
      const stretch = wave.data.samples.subarray(start, end);
      const samples = new Int16Array(stretch.length + Number(repeated !== undefined)).fill(stretch[repeated ?? 0]);
      samples.set(stretch);
      played = pcmWave(samples, wave.sampleRate);
    }
    const coding = this.options.coding ?? 'pcm16';
    const chunks = waveChunks(played, this.options.narrow && fitsEightBits(played) ? 'pcm8' : coding);
    return this.lists.push(riffList('wave', [...chunks, ...nameList(wave.name)])) - 1;
  }
}

/**
 * Players disagree on the key that a connection from key to pitch leaves in tune, so a voice that does not follow
 * the keyboard by semitones gets a region for each key.
 */
function inSemitones(zone: Zone<SampledVoice>): Zone<SampledVoice>[] {
  const { voice } = zone;
  const { tune = 0, scaleTuning = VOICE_DEFAULTS.scaleTuning } = voice.parameters;
  if (scaleTuning === VOICE_DEFAULTS.scaleTuning && voice.fixedKey === undefined) return [zone];
  return Array.from({ length: zone.keyHigh - zone.keyLow + 1 }, (_, index) => {
    const key = zone.keyLow + index;
    const parameters = { ...voice.parameters, tune: tune + scaleTuning * ((voice.fixedKey ?? key) - voice.rootKey) };
    return { ...zone, keyLow: key, keyHigh: key, voice: { ...voice, rootKey: key, parameters } };
  });
}

function waveSampleOf({ wave, start = 0, end = wave.frames, loop, rootKey, parameters }: SampledVoice): WaveSample {
  const { tune = 0, attenuation = 0 } = parameters;
  const unityKey = Math.max(0, Math.min(127, Math.round(rootKey - tune / 100)));
  const fineTune = Math.round(tune + 100 * (unityKey - rootKey));
  const loopStart = Math.max(start, loop?.start ?? 0);
  const length = Math.min(loop?.end ?? 0, end < 0 ? wave.frames + end : end || Infinity) - loopStart;
  const loops = loop && length > 0 ? [{ start: loopStart - start, length, untilRelease: loop.untilRelease }] : [];
  return { unityKey, fineTune, gain: -attenuation, loops };
}

function instrumentList(preset: BankPreset, level: 1 | 2, pool: WavePool, losses: DlsLosses): RiffList {
  const types = LIST_TYPES[level];
  const articulationList = (connections: Connection[]): RiffList =>
    riffList(types.articulation, [connectionsChunk(types.connections, connections)]);
  const zones = preset.zones.flatMap(inSemitones);
  const articulations = zones.map((zone) => connectionsOf(zone.voice, level, losses));
  const unlikeFirst = articulations.filter((each) => JSON.stringify(each) !== JSON.stringify(articulations[0])).length;
  // Level 1 articulates drums by region and all else by instrument.
  const isShared = zones.length > 0 && (level === 1 ? !preset.drums : unlikeFirst === 0);
  if (isShared) losses.add('dls-articulation-shared', 'Regions take the articulation of the first', unlikeFirst);
  const regions = zones.map(({ voice, ...ranges }, index) =>
    riffList(types.region, [
      regionHeaderChunk({ ...ranges, overlaps: true, keyGroup: voice.exclusiveGroup }),
      waveSampleChunk(waveSampleOf(voice)),
      waveLinkChunk(pool.cueOf(voice)),
      ...(isShared ? [] : [articulationList(articulations[index])]),
    ]),
  );
  return riffList('ins ', [
    instrumentHeaderChunk({ ...preset, regions: regions.length }),
    riffList('lrgn', regions),
    ...(isShared ? [articulationList(articulations[0])] : []),
    ...nameList(preset.name),
  ]);
}

/** A DLS file of the bank, for `dlsFormat.write`. Vorbis waves must be decoded first. */
export function bankToDls(bank: SoundBank, options: DlsOptions = {}, losses: DlsLosses = new LossLog()): DlsDocument {
  const pool = new WavePool(options);
  const instruments = bank.presets.map((preset) => instrumentList(preset, options.level ?? 2, pool, losses));
  const chunks = [
    riffChunk('colh', new ByteWriter().u32le(instruments.length).finish()),
    riffList('lins', instruments),
    poolTableChunk(pool.offsets()),
    riffList('wvpl', pool.lists),
    ...nameList(bank.name),
  ];
  return { root: riffList('DLS ', chunks, 'RIFF') };
}
