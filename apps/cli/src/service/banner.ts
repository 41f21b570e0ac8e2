import { isAbsolute, relative } from 'node:path';
import { packagePath, type Settings } from '#platform';

const ANY_ADDRESS: Record<string, string | undefined> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** An address that a client on this machine can open. */
export function httpUrl(host: string, port: number | string): string {
  const name = ANY_ADDRESS[host] ?? host;
  return `http://${name.includes(':') ? `[${name}]` : name}:${port}`;
}

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

/** What `serve` prints once it works. A key given by the operator is named and not shown: output often ends up in logs. */
export function banner(settings: Settings, url: string, savedKey: string | undefined): string {
  const sample = packagePath('samples', 'ode-to-joy.mid');
  const nearby = relative(process.cwd(), sample);
  const path = nearby.startsWith('..') || isAbsolute(nearby) ? sample : nearby;
  const otherKey = settings.adminKey
    ? 'as set in CARILLON_ADMIN_KEY'
    : 'none is kept here; `carillon keys create --scopes read,write,admin` makes one';
  return [
    '',
    `Carillon is running at ${url}`,
    '',
    `  Key      ${savedKey ?? otherKey}`,
    `  Console  ${url}/${savedKey ? `#key=${savedKey}` : ''}`,
    `  API      ${url}/docs`,
    `  Data     ${settings.data}`,
    '',
    'Try it, and stop it with Ctrl-C:',
    '',
    `  curl -H "Authorization: Bearer ${savedKey ?? '$CARILLON_ADMIN_KEY'}" -F ${shellWord(`file=@${path}`)} ${shellWord(`${url}/v1/tones`)}`,
    '',
  ].join('\n');
}
