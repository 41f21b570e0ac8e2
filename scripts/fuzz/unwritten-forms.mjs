// Seeds for what no target writes: the formats that are only read, wrappers, and the loops and waves of MFi.

const hex = (digits) => Buffer.from(digits.replace(/\s/g, ''), 'hex');
const joined = (...pieces) => new Uint8Array(Buffer.concat(pieces.map((piece) => Buffer.from(piece))));

function sized(width, ...pieces) {
  const data = joined(...pieces);
  return joined(hex(data.length.toString(16).padStart(2 * width, '0')), data);
}

function mfiWithLoopsAndWaves() {
  const maker = (digits) => joined(hex('00FFFF'), sized(2, hex(digits)));
  const header = sized(2, [1, 1, 1], 'vers', sized(2, '0400'), 'note', sized(2, [0, 1]), 'exst', sized(2, [0, 1]));
  const wave = joined('adat', sized(4, sized(2, [0x81, 0], 'adpm', sized(2, [8, 4, 2])), hex('77777777 1F8E4AC3')));
  const events = [
    hex(
      '00FFC378 00FFDD00 000F30FC 10FFDD40 00FFE430 00FFE549 104F08FD 10FFDD49 00FFDC01 00FFBC05 007F00003F 00FFDD05',
    ),
    ...['1101F007 00 01 1F40 7788', '1101F103 00 7F', '7184 00 45 01 00000004 7777', '7184 00 45 00 00000000 1F8E'].map(
      maker,
    ),
    hex('00FFBF00 30FFDF00'),
  ];
  return joined('melo', sized(4, header, wave, 'trac', sized(4, ...events)));
}

export function unwrittenForms(tone) {
  const smf = joined('MThd', hex('00000006 0000 0001 0060'), 'MTrk', sized(4, hex('00903C40 60803C40 00FF2F00')));
  const resource = joined('Midi', hex('00000001 00'), sized(4, smf));
  const part = (encoding, body) =>
    joined(`--b\r\nContent-Type: audio/midi\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n`, body, '\r\n--b--\r\n');
  return [
    mfiWithLoopsAndWaves(),
    joined(hex('FE01 FD1E FC60 FB00 3C08 FF08 FA00 FB01 F900 F832 F900 FA01 F901 F703 4310')),
    joined('//SCKL15811581010201 024A3A45040400071C\r\n//SCKL15811581010202 934800'),
    joined('0B0504158100000003070201024A3A45040400071C\n0B0504158100000003070202934800'),
    joined('BEGIN:EMELODY\r\nVERSION:1.0\r\nNAME:Kites\r\nMELODY:ce#g+C.p(b)b++h\r\nEND:EMELODY\r\n'),
    joined('Kites:Tempo=120\n4c2 4.e2 4#g2 8- 2c3'),
    joined('Filetype: Flipper Music Format\nVersion: 0\nBPM: 120\nDuration: 4\nOctave: 5\nNotes: C, 8E.., P, 2C#6\n'),
    part('binary', tone),
    part('base64', Buffer.from(smf).toString('base64')),
    joined('IREZ', hex('00000001 00000001'), [0, 0, 0, 16 + resource.length], resource),
  ];
}
