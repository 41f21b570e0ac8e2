const text = (description: string): Header => ({ description, schema: { type: 'string' } });
const whole = (description: string): Header => ({ description, schema: { type: 'integer' } });
const number = (description: string): Header => ({ description, schema: { type: 'number' } });

interface Header {
  description: string;
  schema: { type: string };
}

/** The headers that answers have. OpenAPI declares them, and CORS lets pages read them. */
export const RESPONSE_HEADERS = {
  'Accept-Ranges': text('`bytes`. Absent while audio is still being made.'),
  'Cache-Control': text('Who may keep the answer, and for how long.'),
  'Carillon-Chosen-By': text("What decided the target: the handset's entry, `Accept`, or the tone's own format."),
  'Carillon-Duration-Ms': number('The length of audio.'),
  'Carillon-Fidelity': number('How much a conversion sounds like its source, 0 to 1; when asked for.'),
  'Carillon-Losses': whole('How many kinds of thing a conversion dropped or approximated.'),
  'Carillon-Start-Ms': number('Where the result starts in its source.'),
  'Carillon-Substituted-Parts': text("The parts that were played with the bank's nearest sound, separated by commas."),
  'Carillon-Target': text('The target that was chosen.'),
  'Content-Disposition': text('The name to save the file under.'),
  'Content-Range': text('The bytes that are sent, and the size of the whole.'),
  ETag: text('For a file, its hash; for a tone, its version. Absent while audio is still being made.'),
  Link: text('Leads to the losses (`rel="losses"`) and to the job (`rel="describedby"`).'),
  Location: text('Where to follow what was accepted.'),
  'Preference-Applied': text('`respond-async`.'),
  'Retry-After': whole('With 429 and 503: the seconds to wait.'),
  Vary: text('The request headers that the answer depends on.'),
  'WWW-Authenticate': text('With 401: `Bearer`.'),
  'X-Request-Id': text("The request's id in the log."),
};

export type HeaderName = keyof typeof RESPONSE_HEADERS;

/** Those of `describeResult`. */
// prettier-ignore
export const RESULT_HEADERS: HeaderName[] = [
  'Link', 'Carillon-Losses', 'Carillon-Fidelity', 'Carillon-Start-Ms', 'Carillon-Duration-Ms', 'Carillon-Substituted-Parts',
];

/** As a response of OpenAPI lists them. */
export function declareHeaders(names: readonly HeaderName[]): Record<string, Header> {
  return Object.fromEntries([...names, 'X-Request-Id' as const].map((name) => [name, RESPONSE_HEADERS[name]]));
}
