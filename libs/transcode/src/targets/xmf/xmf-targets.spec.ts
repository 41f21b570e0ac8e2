import { describe, expect, it } from '@jest/globals';
import {
  bankToDls,
  contentDescriptionOf,
  createXmf,
  DLS_MODULATORS,
  gmInstrument,
  keyZone,
  notesOf,
  parseFile,
  pcmWave,
  readSong,
  songToSmf,
  waveToWav,
  wavFormat,
  writeSmf,
  xmfFormat,
  xmfSequence,
} from '#formats';
import { note, songOf } from '../../../../../test/support/songs.js';
import { readWithSpessasynth } from '../../../../../test/support/spessasynth.js';
import { bytes } from '../../../../formats/src/riff/testing/bytes.js';
import { header, NOTE, smfChunk, track } from '../../../../formats/src/smf/testing/files.js';
import { fmVoice, instrumentWith, sineWave } from '../../../../render/src/chip/testing/voices.js';
import { convert, convertSong } from '../../convert.js';
import { validate } from '../../validate.js';

const TARGETS = ['xmf', 'xmf0', 'xmf1', 'mxmf', 'rmid'];
const METADATA = { title: '着信メロディ', artist: 'Björk Guðmundsdóttir', copyright: 'Public domain' };
const NOTES = [note(0, 60, 400), note(0, 64, 400), note(500, 48, 400, { part: 1 }), note(500, 38, 50, { part: 2 })];

const CHIP_SONG = songOf(NOTES, {
  device: 'ma7',
  instruments: [instrumentWith(fmVoice(0, [{ tl: 20, dr: 4, sl: 3 }, {}])), gmInstrument(33), gmInstrument(0, 'drums')],
  metadata: METADATA,
  rights: { noTransfer: true, noSave: false, noEdit: true },
});
const GM_SONG = songOf(NOTES, { instruments: [gmInstrument(0), gmInstrument(33), gmInstrument(0, 'drums')] });
const SMF = writeSmf(songToSmf({ ...GM_SONG, metadata: METADATA }));

const errorsOf = (bytes, profile) =>
  validate(bytes, profile).diagnostics.filter(({ severity }) => severity === 'error');

describe.each(TARGETS)('the target %s', (target) => {
  it("keeps a chip song's notes, voice, text and restrictions, and passes its own rules", async () => {
    const { bytes, losses } = await convertSong(CHIP_SONG, target);
    const song = readSong(bytes);
    expect(validate(bytes, target).diagnostics).toEqual([]);
    const notes = notesOf(song).map(({ key, startMs, instrument }) => [
      key,
      Math.round(startMs),
      song.instruments[instrument].zones.length > 0,
    ]);
    expect(notes.sort()).toEqual([[38, 500, false], [48, 500, false], [60, 0, true], [64, 0, true]]); // prettier-ignore
    expect(song).toMatchObject({ metadata: METADATA, rights: CHIP_SONG.rights });
    expect(losses.map(({ code }) => code)).toEqual(expect.arrayContaining(['voices-sampled', 'rights-not-enforced']));
    expect(readWithSpessasynth(bytes)).toMatchObject({ noteCount: 4, bank: { presets: [{ bankMSB: 0x79 }] } });
  });

  it('makes a WAV file a wave of the bank', async () => {
    const { bytes } = await convert(wavFormat.write(waveToWav(sineWave(440, 8000, 4000))), target);
    expect(errorsOf(bytes, target)).toEqual([]);
    expect(readSong(bytes).instruments[0].zones).toMatchObject([
      { voice: { wave: { frames: 4000, sampleRate: 8000 } } },
    ]);
  });

  it('says that an SMF is not it', () => {
    expect(errorsOf(SMF, target)).toMatchObject([{ code: 'container-format', remedy: expect.any(String) }]);
  });
});

describe('converting to XMF', () => {
  it('gives what a first conversion gives, when a song is baked again or after an edit', async () => {
    const fresh = () => ({ ...CHIP_SONG, instruments: [...CHIP_SONG.instruments] });
    const song = fresh();
    for (const [target, options] of [
      ['xmf'],
      ['rmid'],
      ['rmid', { transpose: 2 }],
      ['rmid', { metadata: { title: 'B' } }],
    ]) {
      expect(await convertSong(song, target, options)).toEqual(await convertSong(fresh(), target, options));
    }
  });

  it.each(['xmf', 'xmf1', 'rmid'])('gives an SMF back exactly from %s', async (target) => {
    expect((await convert((await convert(SMF, target)).bytes, 'smf')).bytes).toEqual(SMF);
  });

  it('puts the tracks of an odd SMF first for other players, and gives it back but for what wrapped it', async () => {
    const odd = bytes('junk', header(), smfChunk('XYZW', 'data'), track(NOTE));
    const converted = (await convert(odd, 'xmf')).bytes;
    expect(readWithSpessasynth(converted).noteCount).toBe(1);
    expect(await convert(converted, 'smf')).toMatchObject({ bytes: odd.subarray(4), losses: [] });
  });

  it('puts the tracks before an alien chunk in RMID too, and keeps the chunk', async () => {
    const alien = smfChunk('XYZW', 'data');
    const converted = (await convert(bytes(header(), alien, track(NOTE)), 'rmid')).bytes;
    expect(readWithSpessasynth(converted).noteCount).toBe(1);
    expect((await convert(converted, 'smf')).bytes).toEqual(bytes(header(), track(NOTE), alien));
  });

  it('packs with zlib to reach a size, but never Mobile XMF', async () => {
    for (const [target, isPacked] of [['xmf1', true], ['mxmf', false]]) {
      const maxBytes = (await convertSong(CHIP_SONG, target)).bytes.length - 1;
      const { bytes } = await convertSong(CHIP_SONG, target, { maxBytes });
      expect(errorsOf(bytes, target)).toEqual([]);
      expect(xmfSequence(parseFile(bytes).document).contents.packing !== undefined).toBe(isPacked);
      expect(readWithSpessasynth(bytes).noteCount).toBe(4);
    } // prettier-ignore
  });

  it('describes what each further channel of Mobile XMF needs', async () => {
    const { document, song } = parseFile((await convertSong(CHIP_SONG, 'mxmf')).bytes);
    const { resources, rows } = contentDescriptionOf(xmfSequence(document).node);
    const frames = song.instruments
      .flatMap(({ zones }) => zones)
      .reduce((sum, { voice }) => sum + voice.wave.frames, 0);
    expect(resources.map(({ resource }) => resource.id)).toEqual([0, 1, 3]);
    expect(rows).toHaveLength(3);
    expect(rows[2]).toEqual([2, 2, Math.ceil(frames / 512)]);
  });
});

describe('validating XMF', () => {
  const voice = {
    kind: 'sampled',
    wave: sineWave(440, 8000, 100),
    rootKey: 60,
    exclusiveGroup: 0,
    parameters: {},
    modulators: DLS_MODULATORS,
  };
  const dlsOf = (fields = {}, options = {}, count = 1) => {
    const presets = Array.from({ length: count }, (_, at) => ({
      name: '',
      bankMsb: 0x79,
      bankLsb: at >> 7,
      program: at & 127,
      drums: false,
      zones: [keyZone({ ...voice, ...fields })],
    }));
    return bankToDls({ presets }, options);
  };
  const nodesOf = (document) => document.root.reference.contents.body.nodes;

  function findingsFor(profile, parts, edit = () => {}) {
    const document = createXmf({ type: profile === 'mxmf' ? 2 : 1, smf: songToSmf(GM_SONG), ...parts });
    edit(document);
    return validate(xmfFormat.write(document), profile).diagnostics;
  }

  it.each([
    ['xmf-file-type', 'xmf1', { type: 0 }],
    ['xmf-smf-format', 'xmf0', { type: 0 }],
    ['xmf-resource-format', 'xmf1', {}, (document) => nodesOf(document)[0].metaData.pop()],
    ['xmf-node-name', 'xmf1', {}, (document) => nodesOf(document).push(nodesOf(document)[0])],
    ['xmf-bank-overlap', 'xmf1', { dls: dlsOf() }, (document) => nodesOf(document).push(nodesOf(document)[0])],
    ['mxmf-header', 'mxmf', {}, (document) => (document.fileType = { type: 2, revision: 0 })],
    ['mxmf-header', 'mxmf', {}, (document) => (document.treeEndIsExclusive = true)],
    ['mxmf-layout', 'mxmf', {}, (document) => nodesOf(document).push(nodesOf(document)[0])],
    ['mxmf-packed', 'mxmf', { compress: true }],
    ['mxmf-wave-format', 'mxmf', { dls: dlsOf({}, { coding: 'alaw' }) }],
    ['mxmf-bank-size', 'mxmf', { dls: dlsOf({ wave: pcmWave(new Int16Array(2 ** 19 + 1), 8000) }) }],
    ['mxmf-bank-size', 'mxmf', { dls: dlsOf({}, {}, 257) }],
    ['mxmf-bank-structure', 'mxmf', { dls: dlsOf({}, {}, 0) }],
    ['sp-mip-missing', 'mxmf', {}],
  ])('fails a file for %s', (code, profile, parts, edit = undefined) => {
    const words = expect.stringMatching(/\w/);
    const finding = { code, severity: 'error', rule: words, place: words, remedy: words };
    expect(findingsFor(profile, parts, edit)).toContainEqual(expect.objectContaining(finding));
  });

  it.each([
    ['xmf-autostart-missing', 'xmf1', {}, (document) => document.root.metaData.pop()],
    ['xmf-patch-prefix', 'xmf1', { dls: dlsOf() }],
    ['mxmf-wave-gain', 'mxmf', { dls: dlsOf({ parameters: { attenuation: -30 } }) }],
    ['mxmf-content-description', 'mxmf', {}],
  ])('warns of %s', (code, profile, parts, edit = undefined) => {
    expect(findingsFor(profile, parts, edit)).toContainEqual(expect.objectContaining({ code, severity: 'warning' }));
  });
});
