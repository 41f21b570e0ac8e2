import { type FmVoice, type Instrument, isAudible, keyZone, type Song, type Zone } from '#formats';
import { romWaveOf, romWaveSound, usualSound } from '../chip/substitutes.js';
import { ALGORITHMS } from '../fm/algorithms.js';
import type { BankSound } from '../engine/voice-engine.js';
import { STEPS_ABOVE_BANK, voiceOfPatch } from './patch.js';
import { DRUM_PATCHES, FIRST_DRUM_KEY, PROGRAM_PATCHES } from './patches.js';

const LAST_DRUM_KEY = FIRST_DRUM_KEY + DRUM_PATCHES.length - 1;

/** Our own FM voice for a General MIDI program. It has two operators, and is valid on an MA-2. */
export function fmProgramVoice(program: number): FmVoice {
  return voiceOfPatch(PROGRAM_PATCHES[program & 0x7f]);
}

/** Our own FM voice for a General MIDI drum, to be played at its `fixedKey`. A key outside the kit gets the nearest. */
export function fmDrumVoice(key: number): FmVoice {
  const [fixedKey, patch] = DRUM_PATCHES[Math.max(FIRST_DRUM_KEY, Math.min(LAST_DRUM_KEY, key)) - FIRST_DRUM_KEY];
  return voiceOfPatch(patch, fixedKey);
}

function quieter(voice: FmVoice, steps: number): FmVoice {
  const { carriers } = ALGORITHMS[voice.algorithm];
  const operators = voice.operators.map((operator, index) =>
    carriers.includes(index) ? { ...operator, tl: Math.min(63, operator.tl + steps) } : operator,
  );
  return { ...voice, operators };
}

/** Makes each voice once, however many instruments and keys use it. */
class FmBank {
  private readonly voices = new Map<string, FmVoice>();

  constructor(private readonly attenuation: number) {}

  complete(instrument: Instrument): Instrument {
    if (!isAudible(instrument.role)) return instrument;
    const zones = instrument.zones.map((zone) => this.withoutRomWave(instrument, zone));
    return { ...instrument, zones: instrument.zonesOnly ? zones : [...zones, ...this.gapZones(instrument)] };
  }

  private withoutRomWave(instrument: Instrument, zone: Zone): Zone {
    const rom = romWaveOf(zone.voice);
    if (rom === undefined || zone.voice.kind !== 'wavetable') return zone;
    const { pan, panEnabled, envelope } = zone.voice;
    const standIn = this.voiceFor(romWaveSound(usualSound(instrument, zone.keyLow, 127), rom));
    return { ...zone, voice: { ...quieter(standIn, envelope.tl), pan, panEnabled } };
  }

  /** Zones for the keys that the instrument has no voice for. */
  private gapZones(instrument: Instrument): Zone[] {
    const gaps: Zone[] = [];
    for (let key = 0; key < 128; key++) {
      if (instrument.zones.some(({ keyLow, keyHigh }) => key >= keyLow && key <= keyHigh)) continue;
      const sound = usualSound(instrument, key, 127);
      if (sound.drums && (sound.key < FIRST_DRUM_KEY || sound.key > LAST_DRUM_KEY)) continue;
      const [voice, last] = [this.voiceFor(sound), gaps.at(-1)];
      if (last?.voice === voice && last.keyHigh === key - 1) last.keyHigh = key;
      else gaps.push(keyZone(voice, key, key));
    }
    return gaps;
  }

  private voiceFor({ drums, program, key }: BankSound): FmVoice {
    const name = drums ? `drum ${key}` : `program ${program}`;
    const voice =
      this.voices.get(name) ?? quieter(drums ? fmDrumVoice(key) : fmProgramVoice(program), this.attenuation);
    this.voices.set(name, voice);
    return voice;
  }
}

/** The song with our FM voices wherever it would need a General MIDI bank. */
export function withFmBank(song: Song): Song {
  const bank = new FmBank(song.device === 'gm' ? STEPS_ABOVE_BANK : 0);
  return { ...song, instruments: song.instruments.map((instrument) => bank.complete(instrument)) };
}
