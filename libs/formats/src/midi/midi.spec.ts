import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { inspect } from '../inspect.js';
import { bytes, hex, survivesDamage } from '../riff/testing/bytes.js';
import { describeMessage } from './describe.js';
import { packSampleWords, unpackSampleWords } from './exclusive/dumps.js';
import { decodeExclusive, encodeExclusive } from './exclusive/exclusive.js';
import { MidiStreamParser, parseMidiStream, writeMidiStream } from './stream.js';

const typesIn = (digits) => parseMidiStream(hex(digits)).map((message) => describeMessage(message).type);

describe('a MIDI byte stream', () => {
  it.each([
    ['keeps running status', '903c64 3e64', ['noteOn', 'noteOn']],
    [
      'delivers real-time bytes from inside a message',
      '90 3c f8 64 fe 3e64',
      ['clock', 'noteOn', 'activeSensing', 'noteOn'],
    ],
    ['delivers them from inside an exclusive', 'f0 7e7f fa 0901 f7', ['start', 'gmOn']],
    ['ends running status at a system common message', '903c64 f305 3e64', ['noteOn', 'songSelect', 'strayBytes']],
    ['ends an exclusive at any status', 'f0 7e7f0901 c005', ['gmOn', 'program']],
    ['drops a message that is cut short', '903c b00764', ['strayBytes', 'control']],
  ])('%s', (_, digits, types) => {
    expect(typesIn(digits)).toEqual(types);
  });

  it('decodes 14-bit values with the low byte first', () => {
    expect(parseMidiStream(hex('e3 0040 f2 0102 f1 25')).map(describeMessage)).toEqual([
      { type: 'pitchBend', channel: 3, value: 8192 },
      { type: 'songPosition', sixteenths: 257 },
      { type: 'quarterFrame', piece: 2, nibble: 5 },
    ]);
  });

  it('parses the same in any pieces, and is written back as it came', () => {
    const property = fc.property(fc.uint8Array({ maxLength: 40 }), fc.nat(40), (stream, cut) => {
      const messages = [];
      const parser = new MidiStreamParser((message) => messages.push(message));
      for (const piece of [stream.subarray(0, cut), stream.subarray(cut)]) parser.push(piece);
      parser.flush();
      expect([messages, writeMidiStream(messages)]).toEqual([parseMidiStream(stream), stream]);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it('is a .syx file when it starts with an exclusive', () => {
    const file = hex('f07e7f0901f7 f8 f07f7f04010040f7');
    expect(inspect(file, { tree: true })).toMatchObject({
      format: 'syx',
      tree: { children: [{ name: 'gmOn' }, { name: 'masterVolume', offset: 7, fields: { value: 8192 } }] },
    });
    survivesDamage(file);
  });
});

describe('exclusives', () => {
  const TIME = { rate: '30', hours: 1, minutes: 37, seconds: 52, frames: 16 };

  it.each([
    ['7e7f 0902', { type: 'gmOff', device: 0x7f }],
    ['7f7f 0402 7f7f', { type: 'masterBalance', value: 16383 }],
    ['7f7f 0403 0020', { type: 'masterFineTuning', cents: -50 }],
    ['7f7f 0404 0042', { type: 'masterCoarseTuning', semitones: 2 }],
    ['7e05 0601', { type: 'identityRequest', device: 5 }],
    ['7e10 0602 002029 0201 0400 01020304', { type: 'identityReply', family: 130, member: 4, revision: [1, 2, 3, 4] }],
    ['7f7f 0b01 0001 0903', { type: 'mip', priorities: [{ channel: 0, voices: 1 }, { channel: 9, voices: 3 }] }],
    ['7f7f 0301 7f7f', { type: 'barMarker', bar: -1 }],
    ['7f7f 0302 06 03021808 0203', { signature: { numerator: 3, compound: [{ numerator: 2, denominator: 8 }] } }],
    ['7f7f 0101 61253410', { type: 'timeCode', time: TIME }],
    ['7e01 0407 6125341000 0200 01090604 0f07', { cue: { setup: 'eventStartWithInfo', midi: [0x91, 0x46, 0x7f] } }],
    ['7f01 0201 01 3233352e36 00 33362e36 00 3539', { action: { command: 'go', cue: { number: '235.6', path: '59' } } }],
    ['7f01 06 4406 01 6125341000 02', { commands: [{ command: 'locate', to: { time: TIME } }, { command: 'play' }] }],
    ['7f01 07 01 6125341000', { type: 'machineResponses' }],
    ['7e00 01 0100 10 143101 640000 000000 630000 00', { type: 'sampleDumpHeader', periodNanos: 22676, words: 100 }],
    ['7e00 7f 05', { type: 'ack', packet: 5 }],
    ['7e00 0701 01 4d494449 00010000 612e6d6964', { fileType: 'MIDI', length: 128, fileName: 'a.mid' }],
    ['7e00 0702 00 02 40 7f01 47', { type: 'fileDumpPacket', data: [0xff, 0x01] }],
    ['7f7f 0802 00 02 45 452000 3c 7f7f7f', { changes: [{ key: 69, pitch: 69.25 }, { key: 60, pitch: null }] }],
    [`7f7f 0808 020001 007f${'40'.repeat(10)}`, { channels: [0, 15], cents: [-64, 63, ...Array(10).fill(0)] }],
    [`7e7f 0809 000002 0000${'6000'.repeat(11)}`, { channels: [1], cents: [-100, ...Array(11).fill(50)] }],
    ['7e7f 0b01 0100 0600 444c5320 6100', { type: 'openFile', context: 1, file: { fileType: 'DLS', url: 'a' } }],
    ['41 10 4212 40007f 00 41', { type: 'gsReset' }],
    ['43 10 4c 00007e 00', { type: 'xgOn' }],
    ['7f7f 0401 00', { type: 'otherExclusive', resembles: 'masterVolume' }],
  ])('decodes and encodes %s', (digits, expected) => {
    const message = decodeExclusive(hex(digits));
    expect(message).toMatchObject(expected);
    expect(message.badChecksum).toBeUndefined();
    expect(encodeExclusive(message)).toEqual(hex(digits));
  }); // prettier-ignore

  it('notices a wrong checksum', () => {
    expect(decodeExclusive(hex('7e00 0702 00 02 40 7f01 46')).badChecksum).toBe(true);
  });

  it('packs sample words unsigned and left-justified', () => {
    const [packet] = packSampleWords([2047, -2048], 12);
    expect(packet.slice(0, 4)).toEqual([0x7f, 0x7c, 0, 0]);
    expect(unpackSampleWords(packet, 12).slice(0, 2)).toEqual([2047, -2048]);
  });

  it('decodes any universal message to one that encodes to the same meaning', () => {
    const body = fc.array(fc.oneof(fc.nat(9), fc.nat(127)), { maxLength: 12 });
    const property = fc.property(fc.constantFrom(0x7e, 0x7f), fc.nat(11), body, (kind, subId, rest) => {
      const message = decodeExclusive(bytes(kind, 0x7f, subId, rest));
      expect(decodeExclusive(encodeExclusive(message))).toEqual({ ...message, badChecksum: undefined });
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
