import {
  type Song,
  withDepthInModulation,
  withDrumLevelsInVelocities,
  withGlides,
  withPitchBends,
  withTransposedKeys,
} from '#formats';
import type { TargetDescriptor } from '#media';
import type { Losses } from '../codes.js';

const GLIDE_STEP_MS = 20;

/** Whether a target's players are sound modules, which can be sent any MIDI message. */
function takesAnyMidi({ kind, clockTime }: TargetDescriptor): boolean {
  return (kind === 'format' || kind === 'variant') && !clockTime;
}

/** Handsets know no coarse tuning, portamento, drum levels or modulation depth, so notes and wheels carry them. */
export function withoutModuleSettings(source: Song, target: TargetDescriptor, losses: Losses): Song {
  if (takesAnyMidi(target) || target.rendered) return source;
  // A bank of the file's own may have no sound for the other keys, and a player of banks does take coarse tuning.
  const keepsKeys = target.format === 'xmf' && source.instruments.some(({ zonesOnly }) => zonesOnly);
  const song = withDepthInModulation(withDrumLevelsInVelocities(keepsKeys ? source : withTransposedKeys(source)));
  const gliding = target.kind === 'melody' ? song : withGlides(song, GLIDE_STEP_MS);
  return gliding === song ? song : withPitchBends(gliding, losses);
}

/** Whether a result should end with its music. One in the source's own kind of format keeps the length that it has. */
export function dropsSilentTail(target: TargetDescriptor, sourceFormat: string | undefined): boolean {
  return !takesAnyMidi(target) && !(target.kind === 'format' && target.format === sourceFormat);
}

/** Whether a handset would play a song's own SMF wrongly: it ignores these settings, and those of GS and XG. */
export function needsSoundModule(song: Song): boolean {
  const isModules = song.messages.some((message) => message.type === 'reset' && !message.standard.startsWith('gm'));
  return isModules || withDrumLevelsInVelocities(withTransposedKeys(song)) !== song;
}
