import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { inspect } from '../inspect.js';
import { findTones } from '../packs/find-tones.js';
import { parseFile } from '../parse.js';
import { bytes, hex, refusal } from '../riff/testing/bytes.js';
import { drmMessage } from './drm-message.js';
import { createReadContext } from '../core/index.js';

const SMF = bytes('MThd', hex('00000006 0000 0001 0060'), 'MTrk', hex('0000000C 00903C40 60803C40 00FF2F00'));
const BOUNDARY = '--4<[b(+N.*';

const part = (type, body, more = '') => bytes(`${BOUNDARY}\r\nContent-type: ${type}\r\n${more}\r\n`, body, '\r\n');
const message = (...parts) => bytes(...parts, `${BOUNDARY}--\r\n`);
const LOCKED = message(part('audio/midi', SMF));
const DCF = bytes([1, 9, 5], 'audio/amrcid:1', [40, 16], 'Encryption-Method: AES128CBC');

function rmf(resources) {
  let next = 12;
  const stored = Object.entries(resources).map(([type, data]) => {
    next += 17 + data.length;
    return bytes([0, 0, 0, next], type, [0, 0, 0, 1, 0], [0, 0, 0, data.length], data);
  });
  return bytes('IREZ', [0, 0, 0, 1, 0, 0, 0, stored.length], ...stored);
}

describe('a forward-lock message', () => {
  it.each([
    ['binary', LOCKED],
    [
      'base64',
      message(
        part(
          'audio/midi',
          Buffer.from(SMF).toString('base64').replace(/.{20}/g, '$&\r\n'),
          'Content-Transfer-Encoding: BASE64\r\n',
        ),
      ),
    ],
    ['short line ends', bytes('\n--b\nContent-Type: audio/midi; name=a\n\n', SMF, '\n--b--')],
    ['its HTTP headers', bytes('HTTP/1.1 200 OK\r\nContent-Type: application/vnd.oma.drm.message\r\n\r\n', LOCKED)],
    ['a wrong type', message(part('image/gif', SMF))],
  ])('in %s is the file inside, restricted', (_, file) => {
    expect(parseFile(file).bytes).toEqual(SMF);
    expect(inspect(file)).toMatchObject({
      format: 'smf',
      wrapper: 'dm',
      bytes: file.length,
      noteCount: 1,
      rights: { noTransfer: true },
    });
  });

  it('gives back any bytes exactly', () => {
    const body = fc.array(fc.constantFrom(0x0d, 0x0a, 0x2d, 0x34, 0), { maxLength: 12 });
    const property = fc.property(body, (data) => {
      expect([...drmMessage.open(message(part('audio/midi', data)), createReadContext()).bytes]).toEqual(data);
    });
    fc.assert(property, { seed: 1 });
  });

  it('is read without its last line, with a warning', () => {
    expect(inspect(part('audio/midi', SMF)).diagnostics[0].code).toBe('dm-unclosed');
  });

  it('is never searched for tones, which would lose the restriction', () => {
    const file = message(part('audio/midi', bytes(SMF, SMF)));
    expect(findTones(file)).toEqual([{ bytes: file }]);
  });
});

describe('what is refused', () => {
  const rights = part('application/vnd.oma.drm.rights+xml', '<o-ex:rights/>');

  it.each([
    ['combined delivery', message(rights, part('audio/midi', SMF)), 'protected', /rights object/],
    ['rights after the tone', message(part('audio/midi', SMF), rights), 'protected', /rights object/],
    ['separate delivery', message(part('application/vnd.oma.drm.content', DCF)), 'protected', /encrypted/],
    ['a bare encrypted object', DCF, 'protected', /encrypted/],
    ['RMF with encrypted music', rmf({ SONG: [0], ecmi: [1, 2] }), 'protected', /RMF.*music/],
    ['RMF with an encrypted sample', rmf({ Midi: SMF, esnd: [1] }), 'protected', /RMF.*samples/],
    ['RMF in a message', message(part('audio/rmf', rmf({ emid: [1] }))), 'protected', /RMF/],
    ['an RMF bank', rmf({ INST: [0] }), 'unsupported', /RMF/],
    ['CMX', bytes('cmid', [0, 0, 0, 34], SMF), 'unsupported', /CMX/],
    ['a message of two tones', message(part('audio/midi', SMF), part('audio/midi', SMF)), 'unsupported', /several/],
    ['a locked picture', message(part('image/gif', 'GIF89a')), 'unknown-format', /picture/],
  ])('%s', (_, file, code, words) => {
    expect(refusal(file)).toMatchObject({ code, message: expect.stringMatching(words) });
  });

  it('is not RMF that nothing encrypts', () => {
    expect(inspect(rmf({ SONG: [0], Midi: SMF }))).toMatchObject({ format: 'smf', wrapper: 'rmf', noteCount: 1 });
  });
});
