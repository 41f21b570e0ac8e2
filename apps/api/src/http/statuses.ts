/** The status of every code that is not listed: the request is sound, but its content cannot be used. */
const UNPROCESSABLE = 422;

// prettier-ignore
const CODES_BY_STATUS: Record<number, string[]> = {
  400: [
    'empty-file', 'invalid-conversion', 'invalid-cursor', 'invalid-install-report', 'invalid-option',
    'invalid-picture-option', 'invalid-request', 'missing-file', 'unknown-encoding',
  ],
  401: ['unauthorized'],
  403: [
    'copy-restricted', 'invalid-signature', 'link-expired', 'missing-scope', 'not-available', 'not-in-territory',
    'not-published', 'territory-required',
  ],
  404: ['not-found'],
  406: ['not-acceptable'],
  409: [
    'import-finished', 'import-not-dry-run', 'import-not-undoable', 'import-undone',
    'import-running', 'job-cancelled', 'last-admin-key', 'name-taken', 'sku-taken',
    'several-offers', 'tone-rejected', 'version-file-missing',
  ],
  410: ['download-changed', 'download-expired', 'import-expired', 'version-expired'],
  412: ['version-mismatch'],
  413: ['limit-file-size', 'limit-import-size', 'limit-manifest-size', 'limit-recording-size', 'limit-request-size', 'limit-unpacked-size'],
  415: ['unknown-format'],
  416: ['range-not-satisfiable'],
  429: ['limit-exports', 'limit-queue', 'limit-rate', 'limit-result-quota', 'limit-streams'],
  500: ['internal-error', 'job-failed', 'job-interrupted', 'object-missing'],
  503: ['job-pending', 'job-result-not-stored', 'service-unavailable'],
};

export function statusOf(code: string): number {
  return Number(Object.entries(CODES_BY_STATUS).find(([, codes]) => codes.includes(code))?.[0] ?? UNPROCESSABLE);
}
