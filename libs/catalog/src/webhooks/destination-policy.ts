import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** All of IPv6 that IANA has given out for the public internet. */
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const LOCAL_NAME = /(^|\.)(localhost|local|internal|home\.arpa)$/;
const REMEDY = 'CARILLON_WEBHOOK_ALLOW_PRIVATE lists the private hosts and networks that may be called';

function isWithin(address: Address, [network, bits]: [Address, number]): boolean {
  return address.kind() === network.kind() && address.match(network, bits);
}

function isPublic(address: Address): boolean {
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || isWithin(address, GLOBAL_IPV6));
}

function networkOf(entry: string): [Address, number][] {
  if (ipaddr.isValidCIDR(entry)) return [ipaddr.parseCIDR(entry)];
  if (!ipaddr.isValid(entry)) return [];
  const address = ipaddr.process(entry);
  return [[address, address.kind() === 'ipv4' ? 32 : 128]];
}

function bareHost(host: string): string {
  return host.toLowerCase().replace(/^\[|\]$|\.$/g, '');
}

/** Where webhooks may go: the public internet, and what the operator lists. Decides only; it contacts nothing. */
export class DestinationPolicy {
  private readonly networks: [Address, number][];
  private readonly hosts: Set<string>;

  /** `allowed` holds host names, addresses and CIDR networks. */
  constructor(allowed: readonly string[]) {
    this.networks = allowed.flatMap(networkOf);
    this.hosts = new Set(allowed.map(bareHost));
  }

  /** Why `url` is refused, as far as can be told without resolving its host. */
  refusalOfUrl(url: string): string | undefined {
    if (!URL.canParse(url)) return 'The destination is not a URL';
    const { protocol, hostname, username, password } = new URL(url);
    if (protocol !== 'https:' && protocol !== 'http:') return 'The destination must be an http or https URL';
    if (username || password) return 'The destination must not hold a user name or password';
    const host = bareHost(hostname);
    if (ipaddr.isValid(host)) return this.refusalOfAddress(host, host);
    // With networks listed, only the address that a local name resolves to can decide.
    const isRefused = LOCAL_NAME.test(host) && !this.hosts.has(host) && this.networks.length === 0;
    return isRefused ? `${host} is a private host; ${REMEDY}` : undefined;
  }

  /** Why `host` may not be reached at `address`. The address is not named, since a tenant reads the answer. */
  refusalOfAddress(host: string, address: string): string | undefined {
    const parsed = ipaddr.process(address);
    const isListed = this.hosts.has(bareHost(host)) || this.networks.some((network) => isWithin(parsed, network));
    return isListed || isPublic(parsed) ? undefined : `${host} is not a public address; ${REMEDY}`;
  }
}
