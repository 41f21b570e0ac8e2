import {
  type Song,
  withDepthInModulation,
  withDrumLevelsInVelocities,
  withGlides,
  withMasterShiftInParts,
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
  // A bank of the file's own may have no sound for the other keys, and a player of banks does take a part's tuning.
  const keepsKeys = target.format === 'xmf' && source.instruments.some(({ zonesOnly }) => zonesOnly);
  const song = withDepthInModulation(
    withDrumLevelsInVelocities(keepsKeys ? withMasterShiftInParts(source) : withTransposedKeys(source)),
  );
  const gliding = target.kind === 'melody' ? song : withGlides(song, GLIDE_STEP_MS);
  return gliding === song ? song : withPitchBends(gliding, losses);
}

/** Whether a result should end with its music. One in the source's own kind of format keeps the length that it has. */
export function dropsSilentTail(target: TargetDescriptor, sourceFormat: string | undefined): boolean {
  return !takesAnyMidi(target) && !(target.kind === 'format' && target.format === sourceFormat);
}
