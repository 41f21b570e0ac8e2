import { isTargetName, TARGET_INFO, TARGET_NAMES, type TargetDescriptor, type TargetName } from '#media';
import { TranscodeError } from './errors.js';
import type { Target } from './target.js';
import { imelodyTarget, otaTarget, rtttlTarget } from './targets/melody/index.js';
import { mfiTarget } from './targets/mfi/index.js';
import { gmLiteTarget, smf0Target, smf1Target, smfTarget, spMidiTarget, xfTarget } from './targets/midi/index.js';
import {
  amrTarget,
  androidOggTarget,
  m4rTarget,
  ringbackAlawTarget,
  ringbackUlawTarget,
} from './targets/recording/index.js';
import { ma2Target, ma3Target, ma5Target, smafAudioTarget, smafTarget } from './targets/smaf/index.js';
import { mxmfTarget, rmidTarget, xmfTarget, xmfTypeTarget } from './targets/xmf/index.js';

const TARGETS: Record<TargetName, Target> = {
  smf: smfTarget,
  smaf: smafTarget,
  xmf: xmfTarget,
  smf0: smf0Target,
  smf1: smf1Target,
  xf: xfTarget,
  rmid: rmidTarget,
  xmf0: xmfTypeTarget(0),
  xmf1: xmfTypeTarget(1),
  'gm-lite': gmLiteTarget,
  'sp-midi': spMidiTarget,
  'smaf-ma2': ma2Target,
  'smaf-ma3': ma3Target,
  'smaf-ma5': ma5Target,
  'smaf-audio': smafAudioTarget,
  mxmf: mxmfTarget,
  mfi: mfiTarget,
  imelody: imelodyTarget,
  ota: otaTarget,
  rtttl: rtttlTarget,
  m4r: m4rTarget,
  'android-ogg': androidOggTarget,
  amr: amrTarget,
  'ringback-ulaw': ringbackUlawTarget,
  'ringback-alaw': ringbackAlawTarget,
};

/** A target with what its descriptor says of it. */
export type DescribedTarget = Target & TargetDescriptor & { name: TargetName };

export function targetNamed(name: string): DescribedTarget {
  if (isTargetName(name)) return { name, ...TARGET_INFO[name], ...TARGETS[name] };
  throw new TranscodeError('unknown-target', `There is no target "${name}". Choose from ${TARGET_NAMES.join(', ')}`);
}
