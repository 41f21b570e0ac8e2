import type { Tone } from '../api/types.js';
import { formatPrice, plural } from '../ui/format.js';

/** Whether a tone is on sale anywhere, or the reason why not, in a word or two. The server has the last word. */
export function saleStateOf({ status, publication, offers }: Tone): string {
  if (status !== 'ready') return status;
  if (publication !== 'published') return publication;
  if (offers.length === 0) return 'not offered';
  const now = new Date().toISOString();
  const open = offers.filter(({ availableUntil }) => !availableUntil || now < availableUntil);
  if (open.length === 0) return 'expired';
  return open.some(({ availableFrom }) => !availableFrom || availableFrom <= now) ? 'on sale' : 'scheduled';
}

export function priceOf({ price, currency, offers }: Tone): string {
  if (price !== null) return formatPrice(price, currency);
  return offers.length > 1 ? plural(offers.length, 'offer') : '';
}
