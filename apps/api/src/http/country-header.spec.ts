import { expect, it } from '@jest/globals';
import { loadSettings } from '#platform';
import { CountryHeader } from './country-header.js';

const ENV = { CARILLON_COUNTRY_HEADER: 'CF-IPCountry' };

it.each([
  ['10.1.2.3', 'de', 'DE'],
  ['::ffff:10.1.2.3', 'UK', 'GB'],
  ['::1', 'US, JP', 'JP'],
  ['10.1.2.3', 'T1', undefined],
  ['192.0.2.1', 'DE', undefined],
])('takes from %s the country %j as %s', (remoteAddress, value, country) => {
  const header = new CountryHeader(loadSettings({ ...ENV, CARILLON_TRUSTED_PROXIES: '10.0.0.0/8,::1' }));
  expect(header.countryOf({ headers: { 'cf-ipcountry': value }, socket: { remoteAddress } })).toBe(country);
});

it('is refused at start without a trusted proxy', () => {
  expect(() => loadSettings(ENV)).toThrow('needs CARILLON_TRUSTED_PROXIES');
});
