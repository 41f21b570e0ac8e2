import type { PartTraits } from '../../song/song-builder.js';
import type { SmafChannelStatus } from '../document.js';

const MELODY_CHANNEL_TYPE = 1;

export function traitsOf(channel: number, status: SmafChannelStatus | undefined): PartTraits {
  return {
    channel,
    ...(status?.vibration && { vibrates: true }),
    ...(status?.led && { lights: true }),
    ...(status?.channelType === MELODY_CHANNEL_TYPE && { melody: true }),
  };
}
