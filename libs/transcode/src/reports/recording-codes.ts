import type { CodeTable } from '#formats';

export const RECORDING_LOSSES = {
  'recording-rendered': 'Notes became a recording.',
  'recording-cut': "Seconds were cut, at a musical place, to reach the target's length or `maxBytes`.",
  'recording-reduced': 'The sound was stored at a lower bit rate to reach `maxBytes`.',
  'recording-extras-dropped': 'Lyrics, vibration, lights or tags have no place in the recording.',
  'artwork-dropped': 'The cover was left out: the target has no place for one, or it is too large.',
} as const satisfies CodeTable;

export const RECORDING_RULES = {
  'recording-coding': 'The file must have the container and the coding of the target.',
  'recording-rate': 'The sample rate and the channels must be those that the target takes.',
  'recording-length': 'An iPhone ringtone lasts 30 s at most. For other targets, 30 s is usual.',
  'recording-loop': 'Android repeats a ringtone with no gap only if it has the comment ANDROID_LOOP=true.',
} as const satisfies CodeTable;
