import { describe, expect, it } from '@jest/globals';
import { GENERIC_HANDSETS } from './generic-handsets.js';
import { HandsetMatcher } from './handset-matcher.js';
import { offersFor } from './negotiation.js';

const entry = (id, fields) => ({ id, name: id, userAgent: null, profileUrl: null, targets: ['smaf-ma2'], ...fields });

describe('HandsetMatcher', () => {
  const matcher = new HandsetMatcher([
    ...GENERIC_HANDSETS,
    entry('anything', { userAgent: '*' }),
    entry('maker', { userAgent: 'Acme' }),
    entry('model', { userAgent: 'acme-*/2.*' }),
    entry('profile', { profileUrl: 'http://example.com/uaprof/A1.xml' }),
    entry('regexp', { userAgent: '(a+)+$' }),
    entry('stars', { userAgent: `${'a*'.repeat(90)}b` }),
  ]);

  it.each([
    [{ userAgent: 'ACME-X1/2.0' }, 'model'],
    [{ userAgent: 'Acme-X1/1.0' }, 'maker'],
    [{ userAgent: 'Mozilla/5.0 (Android 4; Acme)' }, 'maker'],
    [{ userAgent: 'Mozilla/5.0 (Android 4)' }, 'generic-android'],
    [{ userAgent: 'Acme', profile: '"https://example.com/uaprof/a1.xml", "1-abc"' }, 'profile'],
    [{ userAgent: `${'a'.repeat(500)}!` }, 'anything'],
    [{}, 'anything'],
    [{ userAgent: 'Dalvik/1.6.0 (Linux; U; Android 4.4.2; GT-I9505)' }, 'generic-android'],
    [{ userAgent: 'AndroidDownloadManager/5.1 (Linux; U; Android 5.1; XT1)' }, 'generic-android-5'],
    [{ userAgent: 'Mozilla/5.0 (Linux; Android 14; Pixel 8)' }, 'generic-android-5'],
    [{ userAgent: 'Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X)' }, 'generic-iphone'],
    [{ userAgent: 'Mozilla/5.0 (iPad; CPU OS 12_5 like Mac OS X)' }, 'generic-ipad'],
  ])('matches request %#', (clues, id) => expect(matcher.match(clues).id).toBe(id));
});

describe('offersFor', () => {
  const targets = (...request) => offersFor(...request).map((offer) => offer.target);

  it.each([
    [undefined, 'smaf', 'smaf'],
    ['*/*', 'rmid', 'smf'],
    ['*/*', 'flac', 'mp3'],
    ['*/*', 'wav', 'wav'],
    ['audio/midi, application/vnd.smaf', 'smaf', 'smaf'],
    ['audio/midi, application/vnd.smaf', 'smf', 'smf'],
    ['audio/midi;q=0.5, application/vnd.smaf', 'smf', 'smaf-ma3'],
    ['text/x-iMelody, audio/midi, audio/mobile-xmf', 'smaf', 'mxmf'],
    ['audio/sp-midi;q=0.1, */*', 'smaf', 'sp-midi'],
    ['application/vnd.smaf;q=0, */*', 'smaf', 'smf'],
    ['text/html, image/*', 'smf', undefined],
  ])('for Accept: %s and a %s tone offers %s', (accept, format, target) => {
    expect(targets(undefined, accept, format)[0]).toBe(target);
  });

  it('puts the table before Accept, and leaves out what only a wildcard admits', () => {
    expect(targets(entry('a'), 'audio/midi, */*', 'smf')).toEqual(['smaf-ma2', 'smf']);
  });

  it('answers in the spelling that the handset used', () => {
    expect(offersFor(entry('a'), 'Application/X-SMAF', 'smf')[0].mediaType).toBe('Application/X-SMAF');
  });
});
