import type { Target } from '../../target.js';
import { recordingFindings } from './rules.js';
import { AMR, ANDROID_OGG, M4R, type RecordingSpec, ringback } from './specs.js';
import { writeRecording } from './write.js';

function recordingTarget(spec: RecordingSpec): Target {
  return {
    // A ringtone or an AMR file that was made for its use would only suffer from a second encoding.
    repackage(source, { maxBytes = Infinity }) {
      const isMadeForIt =
        (spec.loops === true || spec.format === 'amr') && recordingFindings(source, spec).length === 0;
      const isWhole = source.diagnostics.every(({ severity }) => severity !== 'error');
      return isMadeForIt && isWhole && source.bytes.length <= maxBytes ? source.bytes : undefined;
    },
    write: (song, context) => writeRecording(song, spec, context),
    validate: (file) => recordingFindings(file, spec),
  };
}

export const m4rTarget = recordingTarget(M4R);
export const androidOggTarget = recordingTarget(ANDROID_OGG);
export const amrTarget = recordingTarget(AMR);
export const ringbackUlawTarget = recordingTarget(ringback('mulaw'));
export const ringbackAlawTarget = recordingTarget(ringback('alaw'));
