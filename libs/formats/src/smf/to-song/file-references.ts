import { FormatError } from '../../core/errors.js';
import type { SideFile } from '../../core/format.js';
import { enforceLimit } from '../../core/limits.js';
import { DiagnosticLog } from '../../reports/reports.js';
import { findSideFile } from '../../core/side-files.js';
import { DLS_MODULATORS } from '../../dls/articulation.js';
import type { Exclusive } from '../../midi/exclusive/exclusive.js';
import type { BankSelection, FileSelection, WaveSelection } from '../../midi/exclusive/file-reference.js';
import { isRiff } from '../../riff/chunks.js';
import { type BankPreset, keyZone, type SoundBank } from '../../song/instrument.js';
import type { SampledVoice } from '../../song/sampled-voice.js';
import type { Wave } from '../../song/wave.js';
import { readEmbeddedBank } from '../../soundfont/read-bank.js';
import { mixedToMono } from '../../wav/channels.js';
import { readWavWave } from '../../wav/format.js';
import type { SmfContext } from '../codes.js';
import { isKit, type Layer, movedPreset, type SoundLibrary } from './sound-library.js';

const HIGHEST_BANK = 0x3fff;
const SILENCE_CENTIBELS = 1440;
/** A SoundFont keeps its kits in bank 128, which is how a map may name them. */
const SOUNDFONT_KIT_BANK = 128;
const BYTES_PER_PRESET = 256;
/** CA-028: a wave selected like a bank is one instrument, at bank 0 and program 0. */
const WHOLE_WAVE = { bank: 0, program: 0, baseKey: 60, lowKey: 0, highKey: 127, cents: 0, volume: 127 };

type Sounds = { wave: Wave } | { bank: SoundBank; isSoundFont: boolean };

/** An initial volume follows the law of the volume controller. */
function attenuationOf(volume: number): number {
  return Math.min(SILENCE_CENTIBELS, 400 * Math.log10(127 / volume));
}

function bankOf({ bankMsb, bankLsb }: BankPreset): number {
  return (bankMsb << 7) | bankLsb;
}

function placed(preset: BankPreset, bank: number, program: number, drums: boolean): BankPreset {
  return movedPreset(preset, { bankMsb: bank >> 7, bankLsb: bank & 0x7f, program, drums });
}

/** CA-028: the whole file moves up by a number of banks, and what passes the last bank is not loaded. */
function offsetPresets(presets: readonly BankPreset[], { extensions }: BankSelection | WaveSelection): BankPreset[] {
  const { bankOffset = 0, drums = false } = extensions.find((extension) => extension.bankOffset !== undefined) ?? {};
  return presets
    .filter((preset) => bankOf(preset) + bankOffset <= HIGHEST_BANK)
    .map((preset) => placed(preset, bankOf(preset) + bankOffset, preset.program, drums || preset.drums));
}

function attenuated(preset: BankPreset, volume: number): BankPreset {
  if (volume === 127) return preset;
  const zones = preset.zones.map(({ voice, ...range }) => {
    const attenuation = (voice.parameters.attenuation ?? 0) + attenuationOf(volume);
    return { ...range, voice: { ...voice, parameters: { ...voice.parameters, attenuation } } };
  });
  return { ...preset, zones };
}

function bankLayer({ presets }: SoundBank, isSoundFont: boolean, selection: BankSelection): Layer {
  if (selection.maps.length === 0) return { presets: offsetPresets(presets, selection) };
  const mapped = selection.maps.flatMap(({ bank, program, sourceBank, sourceProgram, drums, volume }) => {
    const candidates = presets.filter((preset) => preset.program === sourceProgram);
    const ofRole = candidates.filter((preset) => isKit(preset) === drums.source);
    // CA-018 matches a SoundFont's bank number with the 14 bits; CA-028 with controller 0 alone.
    const byNumber = (preset: BankPreset): boolean =>
      isSoundFont && sourceBank === (preset.drums ? SOUNDFONT_KIT_BANK : preset.bankMsb);
    const source = ofRole.find((preset) => bankOf(preset) === sourceBank) ?? candidates.find(byNumber);
    return source ? [placed(attenuated(source, volume), bank, program, drums.destination)] : [];
  });
  return { presets: mapped };
}

function waveLayer(wave: Wave, selection: WaveSelection): Layer {
  const { bank, program, baseKey, lowKey, highKey, cents, volume } = selection;
  const parameters = { tune: cents, attenuation: attenuationOf(volume) };
  const voice: SampledVoice = {
    kind: 'sampled',
    wave,
    rootKey: baseKey,
    exclusiveGroup: 0,
    parameters,
    modulators: DLS_MODULATORS,
  };
  const address = { bankMsb: bank >> 7, bankLsb: bank & 0x7f, program };
  const preset = { name: wave.name ?? '', ...address, drums: false, zones: [keyZone(voice, lowKey, highKey)] };
  return { presets: offsetPresets([preset], selection), partial: true };
}

/** Carries out File Reference messages (CA-018) on the files supplied with a song. It never opens a path or a URL. */
export class FileReferences {
  private readonly open = new Map<number, Sounds>();
  private readonly read = new Map<SideFile, Sounds | string>();

  constructor(
    private readonly library: SoundLibrary,
    private readonly context: SmfContext,
  ) {}

  /** False for any other message, and for one about a file that is not at hand: a player that has it may need that. */
  take(message: Exclusive, offset: number): boolean {
    switch (message.type) {
      case 'openFile':
        return this.openFile(message.context, message.file.url, offset);
      case 'selectContents':
        return this.select(message.context, message.selection, offset);
      case 'openAndSelect':
        return (
          this.openFile(message.context, message.file.url, offset) &&
          this.select(message.context, message.file.selection, offset)
        );
      case 'closeFile':
        return this.close(message.context);
      default:
        return false;
    }
  }

  private close(id: number): boolean {
    if (this.open.has(id)) this.library.load(id, undefined);
    return this.open.delete(id);
  }

  private openFile(id: number, url: string, offset: number): boolean {
    this.close(id);
    const file = findSideFile(this.context.sideFiles, url);
    const sounds = file ? (this.read.get(file) ?? this.readSounds(file)) : 'it was not supplied with the song';
    if (file) this.read.set(file, sounds);
    if (typeof sounds === 'object') this.open.set(id, sounds);
    else this.context.diagnostics.report('warning', 'smf-missing-file', offset, `"${url}" is not played: ${sounds}`);
    return typeof sounds === 'object';
  }

  /** The file's sounds, by its content and not its stated type; or why it has none. */
  private readSounds({ bytes }: SideFile): Sounds | string {
    enforceLimit(this.context.limits, 'maxFileBytes', bytes.length);
    const context = { ...this.context, diagnostics: new DiagnosticLog(), baseOffset: 0 };
    try {
      if (isRiff(bytes, 'WAVE')) return { wave: mixedToMono(readWavWave(bytes, context)) };
      return { bank: readEmbeddedBank(bytes, context), isSoundFont: isRiff(bytes, 'sfbk') };
    } catch (error) {
      if (error instanceof FormatError && !error.code.startsWith('limit')) return error.message;
      throw error;
    }
  }

  private select(id: number, { ofBank, ofWave }: FileSelection, offset: number): boolean {
    const sounds = this.open.get(id);
    if (!sounds) return false;
    const wholeWave = ofBank?.maps.length === 0 ? { ...WHOLE_WAVE, extensions: ofBank.extensions } : undefined;
    const forWave = ofWave ?? wholeWave;
    const layer =
      'wave' in sounds
        ? forWave && waveLayer(sounds.wave, forWave)
        : ofBank && bankLayer(sounds.bank, sounds.isSoundFont, ofBank);
    // Each selection makes presets, so a file of many messages must not make them without bound.
    this.context.unpacked.spend(BYTES_PER_PRESET * (layer?.presets.length ?? 0), offset);
    if (layer) this.library.load(id, layer);
    else this.context.diagnostics.report('warning', 'smf-bad-exclusive', offset, 'Select data does not suit its file');
    return true;
  }
}
