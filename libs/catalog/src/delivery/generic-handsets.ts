import type { DeliveryTarget } from '#media';
import type { HandsetEntry } from './handset-schemas.js';

const FAMILIES: [id: string, name: string, userAgent: string, targets: DeliveryTarget[]][] = [
  ['generic-iphone', 'iPhone', 'iPhone', ['m4r']],
  ['generic-ipad', 'iPad', 'iPad', ['m4r']],
  ['generic-android-5', 'Android 5 and later', 'Android {5+}', ['android-ogg', 'mp3']],
  ['generic-android', 'Android', 'Android', ['mxmf', 'smf']],
  ['generic-symbian', 'Symbian', 'Symbian', ['sp-midi', 'gm-lite']],
  ['generic-j-phone', 'J-PHONE network', 'J-PHONE/', ['smaf-ma2']],
  ['generic-softbank', 'SoftBank network', 'SoftBank/', ['smaf-ma3', 'smaf-ma2']],
  ['generic-docomo', 'DoCoMo network', 'DoCoMo/', ['mfi']],
  ['generic-kddi', 'au network', 'KDDI-', ['smaf-ma3', 'smaf-ma2']],
];

/** What a tenant's table starts with: whole families, with no claim about any one model. */
export const GENERIC_HANDSETS: readonly HandsetEntry[] = FAMILIES.map(([id, name, userAgent, targets]) => ({
  id,
  name,
  userAgent,
  profileUrl: null,
  targets,
  polyphony: null,
  maxBytes: null,
  forwardLock: false,
}));
