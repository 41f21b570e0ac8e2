import { AUDIO_FORMAT_INFO, type DeliveryTarget, isTargetName, TARGET_INFO } from '#media';

export function describeTarget(name: DeliveryTarget): string {
  return isTargetName(name) ? `${TARGET_INFO[name].description} (${name})` : `${AUDIO_FORMAT_INFO[name].title} excerpt`;
}
