import { type Device, type Instrument, LEVEL_LAWS, noteGain, type Voice, type WavetableVoice } from '#formats';
import type { BankSound, PlayedNote } from '../engine/voice-engine.js';
import { masterVolumeFor } from '../chip-laws/controls.js';
import { totalLevel } from '../chip-laws/envelope.js';
import { amplitudeOf } from '../signal/decibels.js';

/** For each wave in the chip's ROM, the General MIDI drums that it can pass for, the most usual first. */
const ROM_DRUMS: readonly (readonly number[])[] = [
  [36, 35, 33], // kick
  [38, 40, 31], // snare
  [45, 41, 43, 47, 48, 50], // tom
  [42, 44], // closed hi-hat
  [46], // open hi-hat
  [51, 59, 53], // ride
  [49, 57, 55, 52], // crash
];

/** Decibels that bring the default bank's sounds level with the voices that files define. `npm run bench -- balance` checks them. */
export const BANK_BALANCE = { melodic: 9, drums: 5, romWave: 3 } as const;

/** The number of the ROM wave that a voice plays, if it plays one. */
export function romWaveOf(voice: Voice | undefined): number | undefined {
  return voice?.kind === 'wavetable' && 'rom' in voice.source ? voice.source.rom : undefined;
}

/** What a note would be under General MIDI. */
export function usualSound(instrument: Instrument, key: number, velocity: number): BankSound {
  const { role, program, drumKey } = instrument;
  return { drums: role === 'drums', program: drumKey === undefined ? program : 0, key: drumKey ?? key, velocity };
}

/** The nearest drum to a ROM wave: the key's own, where the wave is that kind of drum. */
export function romWaveSound(usual: BankSound, rom: number): BankSound {
  const keys = ROM_DRUMS.at(rom);
  if (!keys || (usual.drums && keys.includes(usual.key))) return usual;
  return { ...usual, drums: true, program: 0, key: keys[0] };
}

/** The velocity at which a General MIDI bank is as loud as the device is at `velocity`. */
export function bankVelocity(device: Device, velocity: number): number {
  const exponent = LEVEL_LAWS[device].velocityExponent / LEVEL_LAWS.gm.velocityExponent;
  return Math.max(1, Math.round(127 * (velocity / 127) ** exponent));
}

/** What is left to apply of a substitute's level, once the bank has applied `bankVelocity`. */
export function substituteGain(device: Device, note: PlayedNote, romVoice?: WavetableVoice): number {
  const wanted = noteGain(device, note.velocity, masterVolumeFor(device, note), romVoice !== undefined);
  const applied = (bankVelocity(device, note.velocity) / 127) ** LEVEL_LAWS.gm.velocityExponent;
  const balance = romVoice
    ? amplitudeOf(BANK_BALANCE.romWave) * totalLevel(romVoice.envelope.tl)
    : amplitudeOf(note.instrument.role === 'drums' ? BANK_BALANCE.drums : BANK_BALANCE.melodic);
  return (wanted / applied) * balance;
}
