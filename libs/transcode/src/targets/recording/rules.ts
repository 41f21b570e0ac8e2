import type { ParsedFile } from '#formats';
import { RECORDING_RULES } from '../../reports/recording-codes.js';
import type { Finding } from '../../target.js';
import { FindingLog, type Remedies, WHOLE_FILE } from '../finding-log.js';
import type { RecordingSpec } from './specs.js';

const CONVERT = 'Convert the file to this target.';

const REMEDIES: Remedies<typeof RECORDING_RULES> = {
  'recording-coding': ['error', CONVERT],
  'recording-rate': ['error', CONVERT],
  'recording-length': [
    'warning',
    'Convert the file to this target, which cuts it; or choose a part with start and duration.',
  ],
  'recording-loop': ['warning', CONVERT],
};

/** Phones decode no more than this. */
const HIGHEST_RATE = 48000;
/** An encoder may fill its last frame. */
const TOLERANCE_SECONDS = 0.05;

export function recordingFindings({ format, document, song }: ParsedFile, spec: RecordingSpec): Finding[] {
  const findings = new FindingLog(RECORDING_RULES, REMEDIES);
  const { variant, durationMs, details } = format.summarise(document, song);
  if (format.name !== spec.format || variant !== spec.variant) {
    const message = `The file is ${format.name} (${variant}), not ${spec.format} (${spec.variant})`;
    findings.add('recording-coding', WHOLE_FILE, message);
  }
  if (format.name !== spec.format) return findings.list();
  const [rate, channels, seconds] = [Number(details.sampleRate), Number(details.channels), durationMs / 1000];
  if (spec.rate ? rate !== spec.rate || channels > 1 : rate > HIGHEST_RATE || channels > 2) {
    const wanted = spec.rate ? `one at ${spec.rate} Hz` : `one or two at up to ${HIGHEST_RATE} Hz`;
    findings.add('recording-rate', WHOLE_FILE, `The file has ${channels} channels at ${rate} Hz, not ${wanted}`);
  }
  if (seconds > spec.usualSeconds + TOLERANCE_SECONDS) {
    const message = `The recording lasts ${seconds.toFixed(1)} s, more than ${spec.usualSeconds} s`;
    findings.add('recording-length', WHOLE_FILE, message, spec.usualSeconds === spec.mostSeconds ? 'error' : 'warning');
  }
  if (spec.loops && song.metadata.extra?.ANDROID_LOOP !== 'true') {
    findings.add('recording-loop', WHOLE_FILE, 'The comment ANDROID_LOOP=true is missing');
  }
  return findings.list();
}
