export function formatTime(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export function formatDate(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatPrice(price: number, currency: string | null): string {
  const amount = price.toLocaleString('en', {
    minimumFractionDigits: Number.isInteger(price) ? 0 : 2,
    maximumFractionDigits: 4,
  });
  return currency ? `${amount} ${currency}` : amount;
}

export function formatVariant(format: string, variant: string | null): string {
  return variant && variant !== format ? `${format.toUpperCase()} (${variant})` : format.toUpperCase();
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** The items of a list that was typed with commas. */
export function parseList(text: string): string[] {
  return text
    .split(/[,、，]/)
    .map((item) => item.trim())
    .filter(Boolean);
}

/** A number typed with either decimal mark. The browser's number field would drop a comma, and make 250 of 2,50. */
export function parseNumber(typed: string, label: string): number | null {
  const text = typed.normalize('NFKC').trim();
  if (text === '') return null;
  if (!/^(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw new Error(`${label}: “${text}” is not a number such as 2.50`);
  return Number(text.replace(',', '.'));
}

/** Refuses a mark that may as well part thousands, since a wrong guess is a thousandfold. */
export function parsePrice(typed: string): number | null {
  const [, units, rest] = /^([1-9]\d{0,2})[.,](\d{3})$/.exec(typed.normalize('NFKC').trim()) ?? [];
  if (units) throw new Error(`Price: “${typed}” can be read in two ways. Write ${units}${rest} or ${units}.${rest}0`);
  return parseNumber(typed, 'Price');
}
