import type { CodeTable } from '#formats';

/** Why a handset gets no file. */
export const DELIVERY_ERRORS = {
  'not-acceptable': 'The tone cannot be made into anything that the handset table or the Accept header allows.',
  'download-expired': 'The download descriptor is too old; fetch it again.',
  'download-changed': 'The tone has changed since its descriptor was served; fetch the descriptor again.',
  'invalid-install-report': 'The body does not start with a status of OMA Download, such as 900.',
  'limit-handsets': 'The handset table has as many entries as it may.',
} as const satisfies CodeTable;
