import { list, manufacturerId, scaled, struct, u14, u7 } from './fields.js';
import { layout, NON_REAL_TIME, REAL_TIME } from './layout.js';

/** Messages to a device as a whole: its mode, master controls, identity and SP-MIDI polyphony table. */
export const DEVICE_LAYOUTS = {
  gmOn: layout([NON_REAL_TIME, 0x09, 0x01], {}),
  gmOff: layout([NON_REAL_TIME, 0x09, 0x02], {}),
  gm2On: layout([NON_REAL_TIME, 0x09, 0x03], {}),
  dlsOn: layout([NON_REAL_TIME, 0x0a, 0x01], {}),
  dlsOff: layout([NON_REAL_TIME, 0x0a, 0x02], {}),
  identityRequest: layout([NON_REAL_TIME, 0x06, 0x01], {}),
  identityReply: layout([NON_REAL_TIME, 0x06, 0x02], {
    manufacturer: manufacturerId,
    family: u14,
    member: u14,
    revision: list(u7, 4),
  }),
  masterVolume: layout([REAL_TIME, 0x04, 0x01], { value: u14 }),
  masterBalance: layout([REAL_TIME, 0x04, 0x02], { value: u14 }),
  masterFineTuning: layout([REAL_TIME, 0x04, 0x03], { cents: scaled(u14, 8192, 100 / 8192) }),
  masterCoarseTuning: layout([REAL_TIME, 0x04, 0x04], { unused: u7, semitones: scaled(u7, 64) }),
  /** Most important channel first; `voices` is cumulative. */
  mip: layout([REAL_TIME, 0x0b, 0x01], { priorities: list(struct({ channel: u7, voices: u7 })) }),
};
