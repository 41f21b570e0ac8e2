import { type ChipVoiceCommon, clipGain, type Device, LEVEL_LAWS, MidiController, noteGain } from '#formats';
import type { PlayedNote } from '../engine/voice-engine.js';
import { vibratoStep } from './lfo.js';

/** What a send controller at its highest sends: the same as to a SoundFont voice. */
const FULL_SEND = 0.2;

/** What a note's part asks of a chip voice at this moment. */
export interface VoiceControls {
  /** A fractional key, before `bend`. */
  key: number;
  /** In semitones. */
  bend: number;
  /** See `vibratoStep`. */
  vibrato: number;
  /** Amplitudes into the left, right, reverb and chorus buses. */
  gains: readonly [number, number, number, number];
}

/** What sets one sound's level and place apart from its part's. */
export interface Placement {
  /** 0 left to 127 right, in place of the part's. */
  pan?: number;
  /** Each has its own level law. */
  kind: 'fm' | 'wavetable' | 'clip';
}

/** A voice's own pan on the controller's scale, where it has one. */
export function ownPan({ pan, panEnabled }: ChipVoiceCommon): number | undefined {
  if (!panEnabled) return undefined;
  return 63.5 + (63.5 * (pan - 15)) / (pan < 15 ? 15 : 16);
}

export function masterVolumeFor(device: Device, note: PlayedNote): number {
  return note.part.masterVolume ?? LEVEL_LAWS[device].defaultMasterVolume;
}

/** General MIDI counts 0 and 1 both as hard left, so that 64 is the centre; the chips do not. */
function panAngle(device: Device, pan: number): number {
  return (device === 'gm' ? Math.max(0, pan - 1) / 126 : pan / 127) * (Math.PI / 2);
}

/** Gives a function that reads a note's controls as they stand, under the device's laws. */
export function followControls(device: Device, note: PlayedNote, { pan, kind }: Placement): () => VoiceControls {
  const masterAtStart = masterVolumeFor(device, note);
  return () => {
    const { part, instrument, velocity, pitch } = note;
    const master = LEVEL_LAWS[device].masterReachesHeldNotes ? masterVolumeFor(device, note) : masterAtStart;
    const gain =
      kind === 'clip'
        ? clipGain(device, velocity, master, part.gain)
        : part.gain * noteGain(device, velocity, master, kind === 'wavetable');
    const angle = panAngle(device, pan ?? part.controllers[MidiController.Pan]);
    const send = (gain * FULL_SEND) / 127;
    const { offset = 0, slope = 1 } = instrument.keyTracking ?? {};
    return {
      key: offset + slope * pitch,
      bend: part.bend,
      vibrato: vibratoStep(device, part.controllers[MidiController.Modulation]),
      gains: [
        gain * Math.cos(angle),
        gain * Math.sin(angle),
        send * part.controllers[MidiController.Reverb],
        send * part.controllers[MidiController.Chorus],
      ],
    };
  };
}
