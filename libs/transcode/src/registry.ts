import { TranscodeError } from './errors.js';
import { TARGET_NAMES } from './target-names.js';
import type { Target } from './target.js';
import { MELODY_TARGETS } from './targets/melody/index.js';
import { MIDI_TARGETS } from './targets/midi/index.js';
import { SMAF_TARGETS } from './targets/smaf/index.js';
import { XMF_TARGETS } from './targets/xmf/index.js';

const TARGETS: readonly Target[] = [...MELODY_TARGETS, ...MIDI_TARGETS, ...SMAF_TARGETS, ...XMF_TARGETS];

export function targetNamed(name: string): Target {
  const target = TARGETS.find((candidate) => candidate.name === name);
  if (target) return target;
  throw new TranscodeError('unknown-target', `There is no target "${name}". Choose from ${TARGET_NAMES.join(', ')}`);
}
