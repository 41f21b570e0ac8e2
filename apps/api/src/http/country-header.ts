import { BlockList, isIPv6 } from 'node:net';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { countryNamed } from '#catalog';
import { Settings } from '#platform';

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIPv6(address) ? 'ipv6' : 'ipv4';
}

/** The customer's country, as a trusted proxy reports it. */
@Injectable()
export class CountryHeader {
  private readonly name?: string;
  private readonly proxies = new BlockList();

  constructor({ countryHeader, trustedProxies }: Settings) {
    this.name = countryHeader?.toLowerCase();
    for (const [address, bits] of trustedProxies.map((range) => range.split('/'))) {
      if (bits === undefined) this.proxies.addAddress(address, familyOf(address));
      else this.proxies.addSubnet(address, Number(bits), familyOf(address));
    }
  }

  get isSet(): boolean {
    return this.name !== undefined;
  }

  /** Proxies send `XX` and the like for an address that they cannot place, which is no country. */
  countryOf({ headers, socket: { remoteAddress = '' } }: FastifyRequest): string | undefined {
    const value = this.name && headers[this.name]?.toString();
    if (!value || !this.proxies.check(remoteAddress, familyOf(remoteAddress))) return undefined;
    // A proxy that appends leaves what the client sent in front.
    return countryNamed(value.slice(value.lastIndexOf(',') + 1).trim());
  }
}
