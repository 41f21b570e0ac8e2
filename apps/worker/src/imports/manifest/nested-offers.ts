// The members of a JSON or XML record that list offers. Each offer becomes a row, as in a sheet with one for each territory.
export type Fields = Record<string, unknown>;

const OFFERS = /^((offer|deal)s?|availabilities|(sales|rights)_?windows)$/i;
const PLACES = /^(territor(y|ies)|countr(y|ies)|markets?)$/i;
/** These list offers only if each item says where it holds. */
const TERMS = /^(rights?|availability|windows?|prices?|pricing)$/i;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** `{"GB": {"price": 1}}`, `[{"country": "GB", "price": 1}]`, or among territories `[{"code": "GB"}]`. */
function offersByPlace(member: string, value: unknown): Fields[] | undefined {
  if (isFields(value)) {
    const entries = Object.entries(value);
    if (entries.length > 0 && entries.every(([code, terms]) => /^[A-Z]{2}$/.test(code) && isFields(terms))) {
      return entries.map(([territories, terms]) => ({ territories, ...(terms as Fields) }));
    }
    return entries.length === 1 ? offersUnder(...entries[0]) : undefined;
  }
  if (!Array.isArray(value) || value.length === 0 || !value.every(isFields)) return undefined;
  if (value.every((item) => Object.keys(item).some((key) => PLACES.test(key)))) return value;
  if (!PLACES.test(member) || !value.every(({ code }) => typeof code === 'string')) return undefined;
  return value.map(({ code, ...terms }) => ({ territories: code, ...terms }));
}

/** The offers in a member, as a list or as XML's `<offers><offer>`. Undefined if it holds something else. */
export function offersUnder(member: string, value: unknown): Fields[] | undefined {
  if (PLACES.test(member) || TERMS.test(member)) return offersByPlace(member, value);
  if (!OFFERS.test(member)) return undefined;
  if (isFields(value)) return offersByPlace(member, value) ?? offersIn(value)?.offers ?? [value];
  return Array.isArray(value) && value.every(isFields) ? value : undefined;
}

/** The first member that lists offers. Any other stays a column, and so a doubt. */
export function offersIn(record: Fields): { member: string; offers: Fields[] } | undefined {
  for (const [member, value] of Object.entries(record)) {
    const offers = typeof value === 'object' ? offersUnder(member, value) : undefined;
    if (offers) return { member, offers };
  }
  return undefined;
}
