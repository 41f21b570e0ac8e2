import { type Instrument, type Song, type WavetableVoice } from '#formats';
import { amplitudeOf, BANK_BALANCE, CHIP_SAMPLE_RATE, chipOscillatorsOf, YamahaChip } from '#render';
import type { SoundingNote } from './usage.js';

/** The General MIDI sound that plays a note for which the file has no sound of its own. */
export interface StandIn {
  instrument: Instrument;
  key: number;
  /** Against a voice of the file at the same velocity. */
  gain: number;
}

export function isRomVoice(voice: SoundingNote['zones'][number]['voice']): voice is WavetableVoice {
  return voice.kind === 'wavetable' && 'rom' in voice.source;
}

/** Gives the stand-in that our own synthesizer would play for a note, if it needs one. */
export function standInChooser(song: Song): (note: SoundingNote) => StandIn | undefined {
  const chip = new YamahaChip(song, CHIP_SAMPLE_RATE);
  return ({ instrument: index, zones, key, velocity }) => {
    const own = song.instruments[index];
    const rom = zones.map(({ voice }) => voice).find(isRomVoice);
    if (!rom && (zones.length > 0 || own.zonesOnly)) return undefined;
    const program = own.drumKey === undefined ? own.program : 0;
    const sound = chip.substitute(
      { drums: own.role === 'drums', program, key: own.drumKey ?? key, velocity },
      own,
      rom,
    );
    const role = sound.drums ? 'drums' : 'melodic';
    const balance =
      amplitudeOf(BANK_BALANCE[rom ? 'romWave' : role]) * (rom ? chipOscillatorsOf(rom, key)[0].level : 1);
    const kept = own.zones.length === 0 ? { name: own.name, bank: own.bank } : {};
    const instrument: Instrument = { ...kept, role, program: sound.program, zones: [] };
    return { instrument, key: sound.key, gain: song.device === 'gm' ? 1 : balance };
  };
}
