import type { ReadContext } from '../core/index.js';
import { infoName } from '../riff/info.js';
import type { BankPreset, Modulator, SampledVoice, SoundBank, Zone } from '../song/index.js';
import { readPresetHeader, readSampleHeader, recordAt, recordCount, type Sf2Document } from './document.js';
import { Generator } from './generators.js';
import { mergeModulators, type ModulatorSet, toModulators } from './modulators.js';
import { isUsable, loadSample, type Sample } from './samples.js';
import { voiceOf } from './voice.js';
import { readZones, type Sf2Zone } from './zones.js';

const PERCUSSION_BANK = 128;
const FULL_RANGE = 127 << 8;

/** What a zone costs in memory. Preset and instrument zones multiply, so they count as unpacked. */
const BYTES_PER_ZONE = 512;

function sharedRange(preset: Sf2Zone, instrument: Sf2Zone, operator: number): [number, number] {
  const [a, b] = [preset, instrument].map((zone) => zone.generators.get(operator) ?? FULL_RANGE);
  return [Math.max(a & 0xff, b & 0xff), Math.min((a >> 8) & 0xff, (b >> 8) & 0xff, 127)];
}

function cached<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as Value;
  };
}

function sampleLoader(document: Sf2Document): (index: number) => Sample | undefined {
  const { sampleData } = document;
  const aligned = sampleData.byteOffset % 2 === 0 ? sampleData : new Uint8Array(sampleData);
  return cached((index) => {
    if (index + 1 >= recordCount(document, 'shdr')) return undefined;
    const header = readSampleHeader(recordAt(document, 'shdr', index));
    return isUsable(header, aligned) ? loadSample(header, aligned) : undefined;
  });
}

/** Voices with equal modulators share one array, so that a synthesizer prepares it once. */
function modulatorMerger(): (preset: Sf2Zone, instrument: Sf2Zone) => readonly Modulator[] {
  const signatureOf = cached((set: ModulatorSet) => JSON.stringify([...set.values()]));
  const merged = new Map<string, Modulator[]>();
  return (preset, instrument) => {
    const signature = signatureOf(preset.modulators) + signatureOf(instrument.modulators);
    const modulators = merged.get(signature) ?? toModulators(mergeModulators(instrument.modulators, preset.modulators));
    merged.set(signature, modulators);
    return modulators;
  };
}

function zoneResolver(document: Sf2Document, context: ReadContext): (preset: number) => Zone<SampledVoice>[] {
  const spend = (zones: number): void => context.unpacked.spend(zones * BYTES_PER_ZONE, document.tables.pbag.offset);
  const sampleAt = sampleLoader(document);
  const modulatorsOf = modulatorMerger();
  const instrumentAt = cached((index: number) => readZones(document, 'instrument', index, spend));
  const layer = (preset: Sf2Zone, instrument: Sf2Zone): Zone<SampledVoice>[] => {
    const [keyLow, keyHigh] = sharedRange(preset, instrument, Generator.keyRange);
    const [velocityLow, velocityHigh] = sharedRange(preset, instrument, Generator.velocityRange);
    const sample = keyLow <= keyHigh && velocityLow <= velocityHigh && sampleAt(instrument.target);
    // A pair that does not overlap costs time only.
    spend(sample ? 1 : 1 / 64);
    if (!sample) return [];
    const voice = voiceOf(preset, instrument, sample, modulatorsOf(preset, instrument));
    return [{ keyLow, keyHigh, velocityLow, velocityHigh, voice }];
  };
  return cached((index) =>
    readZones(document, 'preset', index, spend).flatMap((preset) =>
      instrumentAt(preset.target).flatMap((instrument) => layer(preset, instrument)),
    ),
  );
}

/** The bank of a SoundFont. A preset's zones are worked out on first use, and no sample is copied or decoded. */
export function sf2ToBank(document: Sf2Document, context: ReadContext): SoundBank {
  const zonesOf = zoneResolver(document, context);
  const count = Math.max(0, recordCount(document, 'phdr') - 1);
  context.unpacked.spend(count * BYTES_PER_ZONE, document.tables.phdr.offset);
  const presets = Array.from({ length: count }, (_, index): BankPreset => {
    const { name, program, bank } = readPresetHeader(recordAt(document, 'phdr', index));
    return {
      name,
      bankMsb: bank & 0x7f,
      bankLsb: (bank >> 8) & 0x7f,
      program: program & 0x7f,
      drums: (bank & PERCUSSION_BANK) !== 0,
      get zones() {
        return zonesOf(index);
      },
    };
  });
  return { name: infoName(document.riff.root, context.encoding), presets };
}
