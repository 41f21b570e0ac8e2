function escapeStrictly(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function respell(segment: string): string {
  try {
    return escapeStrictly(decodeURIComponent(segment));
  } catch {
    return segment;
  }
}

/**
 * The one spelling of a path and query that is signed. Clients and proxies each have their own idea of what to
 * escape: nginx, for one, decodes a path and leaves `'`, `(` and `&` bare.
 */
export function canonicalSpelling(url: string): string {
  const [path, ...query] = url.split('?');
  const respelt = path.split('/').map(respell).join('/');
  return query.length > 0 ? `${respelt}?${new URLSearchParams(query.join('?')).toString()}` : respelt;
}
