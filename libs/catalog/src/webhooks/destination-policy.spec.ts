import { describe, expect, it } from '@jest/globals';
import { DestinationPolicy } from './destination-policy.js';

describe('DestinationPolicy', () => {
  const strict = new DestinationPolicy([]);

  // prettier-ignore
  it.each([
    '127.0.0.1', '127.1', '2130706433', '0x7f.0.0.1', '0177.0.0.1', '0.0.0.0', '10.1.2.3', '172.16.0.1', '192.168.1.1',
    '169.254.1.1', '100.64.0.1', '198.18.0.1', '224.0.0.1', '255.255.255.255', '[::]', '[::1]', '[::ffff:10.0.0.1]',
    '[::10.0.0.1]', '[64:ff9b::a00:1]', '[2002:a00:1::]', '[fd00::1]', '[fe80::1]', '[fec0::1]', 'localhost',
    'LOCALHOST.', 'app.localhost', 'printer.local', 'db.internal',
  ])('refuses the host %s', (host) => {
    expect(strict.refusalOfUrl(`http://${host}/hook`)).toContain('CARILLON_WEBHOOK_ALLOW_PRIVATE');
  });

  it.each(['ftp://example.com/', 'file:///hook', 'https://user:secret@example.com/', 'example.com'])(
    'refuses %s',
    (url) => {
      expect(strict.refusalOfUrl(url)).toMatch(/^The destination/);
    },
  );

  it.each(['example.com:8443', '172.32.0.1', '[2600::1]', '[::ffff:172.32.0.1]'])('accepts the host %s', (host) => {
    expect(strict.refusalOfUrl(`https://${host}/hook`)).toBeUndefined();
  });

  it('judges a name by the address that it resolves to', () => {
    expect(strict.refusalOfAddress('example.com', '10.0.0.1')).toBeDefined();
    expect(strict.refusalOfAddress('example.com', '172.32.0.1')).toBeUndefined();
  });

  it('allows what is listed and no more', () => {
    const policy = new DestinationPolicy(['10.1.0.0/16', '::1', 'Billing.internal']);
    expect(policy.refusalOfUrl('http://10.1.2.3/')).toBeUndefined();
    expect(policy.refusalOfUrl('http://[::1]/')).toBeUndefined();
    expect(policy.refusalOfAddress('billing.internal', '192.168.0.9')).toBeUndefined();
    expect(policy.refusalOfUrl('http://10.2.0.1/')).toBeDefined();
    expect(policy.refusalOfAddress('db.internal', '192.168.0.9')).toBeDefined();
  });
});
