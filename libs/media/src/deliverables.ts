import { AUDIO_FORMAT_INFO, type AudioFormat } from './audio-formats.js';
import { type Deliverable, namesOf } from './file-type.js';
import { TARGET_INFO, type TargetName } from './targets.js';

/** A target, or the tone rendered as audio. */
export type DeliveryTarget = TargetName | AudioFormat;

export const DELIVERY_INFO: Readonly<Record<DeliveryTarget, Deliverable>> = { ...TARGET_INFO, ...AUDIO_FORMAT_INFO };

export const DELIVERY_TARGETS = namesOf(DELIVERY_INFO);
