import { describe, expect, it } from '@jest/globals';
import iconv from 'iconv-lite';
import { planOf } from '../testing/plan.js';
import { zipOf } from '../../../../../libs/archives/src/testing/zip.js';

const TONES = { 'a.mid': 'a', 'b.mid': 'b' };
const withManifest = (manifest, options = {}, files = TONES) =>
  planOf(zipOf({ ...files, 'manifest.csv': manifest }), options);
const outcomes = ({ items }) => items.map((item) => [item.path, item.problem?.code ?? item.skipped ?? 'ok']);
const sideFiles = ({ items }) => items[0].sideFiles.map((file) => file.path);

describe('what is ambiguous', () => {
  const DATES = 'file,start\na.mid,03/04/2026\nb.mid,2026-05-06';

  it('names the row and the option for a date, and lets the other rows through', async () => {
    const { items } = await withManifest(DATES);
    expect(items.map((item) => item.problem)).toEqual([
      {
        code: 'import-ambiguous-date',
        message:
          'Row 2: in "start", "03/04/2026" is ambiguous: set dateOrder=dmy for 2026-04-03 or dateOrder=mdy for 2026-03-04',
      },
      undefined,
    ]);
  });

  it.each([
    ['the option', DATES, { dateOrder: 'mdy' }, '2026-03-04'],
    ['another row', 'file,start\na.mid,03/04/2026\nb.mid,25/04/2026', {}, '2026-04-03'],
    ['another column', 'file,start,end\na.mid,03/04/2026,12/31/2026', {}, '2026-03-04'],
    ['the header', 'file,start (dd/mm/yyyy)\na.mid,03/04/2026', {}, '2026-04-03'],
    ['equal day and month', 'file,start\na.mid,04/04/2026', {}, '2026-04-04'],
  ])('settles a date by %s', async (_, manifest, options, day) => {
    const { items } = await withManifest(manifest, options);
    expect(items[0].fields.availableFrom).toBe(`${day}T00:00:00.000Z`);
  });

  it('takes no order from rows that contradict each other', async () => {
    const { items } = await withManifest('file,start,end\na.mid,03/04/2026,\nb.mid,25/01/2026,12/31/2026');
    expect(items[0].problem.code).toBe('import-ambiguous-date');
  });

  it('asks for the decimal mark of 1,250', async () => {
    const manifest = 'file;price\na.mid;1,250';
    expect((await withManifest(manifest)).items[0].problem.message).toMatch(/^Row 2: .*decimal=point.*decimal=comma/);
    expect((await withManifest(manifest, { decimal: 'comma' })).items[0].fields.price).toBe(1.25);
  });

  it.each([
    ['windows-1251', 'Подмосковные вечера'],
    ['euc-kr', '초록 연이 집으로 돌아온다'],
    ['gbk', '绿色的风筝飞回家'],
    ['big5', '綠色的風箏飛回家'],
    ['euc-jp', 'みどりの凧'],
    ['macintosh', 'Café crème à Noël'],
  ])('tells %s by itself', async (encoding, title) => {
    const { items, manifests } = await withManifest(iconv.encode(`file,title\na.mid,Night\nb.mid,${title}`, encoding));
    expect([manifests[0].encoding, items[1].fields.title]).toEqual([encoding, title]);
  });

  it('takes the encoding that it is told', async () => {
    const { items } = await withManifest(iconv.encode('file,title\na.mid,Ωδή', 'cp737'), { encoding: 'cp737' });
    expect(items[0].fields.title).toBe('Ωδή');
  });

  it.each([
    ['cp437', 'Café Müller.mid'],
    ['cp866', 'Вечера.mid'],
    ['euc-kr', '초록 연이.mid'],
  ])('tells file names in %s with no manifest', async (encoding, name) => {
    expect((await planOf(zipOf([{ name: iconv.encode(name, encoding) }]))).items[0].path).toBe(name);
  });

  it('asks which column is the key', async () => {
    await expect(withManifest('Nr,title\na,One')).rejects.toThrow(/columns=Nr=file/);
    const { items } = await withManifest('Nr,title\na,One', { columns: 'Nr=sku' });
    expect(items[0]).toMatchObject({ path: 'a.mid', sku: 'a' });
  });

  it('does not choose between two folders', async () => {
    const { items } = await withManifest('file\na.mid', {}, { 'x/a.mid': 'x', 'y/a.mid': 'y' });
    expect(items[0].problem.message).toBe('Row 2: "a.mid" could be "x/a.mid" or "y/a.mid"; write the whole path');
  });
});

describe('rows and files', () => {
  it('accounts for each, and no bad one stops the rest', async () => {
    const rows = [
      'a.mid,1,free',
      'gone.mid,2,1',
      'b.mid,3,cheap',
      'c.mid,1,1',
      'a.mid,1,free',
      'd.mid,4,1,5',
      'e.mid,"5,1',
    ];
    const files = Object.fromEntries([...'abcdef'].map((name) => [`${name}.mid`, name]));
    expect(outcomes(await withManifest(['file,sku,price', ...rows].join('\n'), {}, files))).toEqual([
      ['a.mid', 'ok'],
      ['gone.mid', 'import-missing-file'],
      ['b.mid', 'import-invalid-value'],
      ['c.mid', 'import-duplicate-sku'],
      ['a.mid', 'Repeats row 2'],
      ['d.mid', 'import-invalid-row'],
      ['e.mid', 'ok'],
      ['f.mid', 'ok'],
    ]);
  });

  it('needs no manifest, even for Shift-JIS names', async () => {
    const plan = await planOf(zipOf([{ name: iconv.encode('着メロ/能ソ表.mmf', 'shift_jis') }, { name: 'b.mid' }]));
    expect(plan.items.map((item) => item.path)).toEqual(['着メロ/能ソ表.mmf', 'b.mid']);
  });

  it('reads NaN as an empty cell, and names the line of any other bare word', async () => {
    const json = (price) => zipOf({ ...TONES, 'manifest.json': `[\n{"file": "a.mid",\n"price": ${price}}]` });
    expect((await planOf(json('NaN'))).items[0].fields.price).toBeNull();
    await expect(planOf(json('Infinity'))).rejects.toThrow(/on line 3/);
  });

  it('fails on a manifest that cannot be read, unless told to do without', async () => {
    const zip = zipOf({ ...TONES, 'manifest.json': '[{"file": "a.mid"\n"sku": 1}]' });
    await expect(planOf(zip)).rejects.toThrow(/manifest.json: The JSON is malformed on line 2/);
    expect((await planOf(zip, { manifest: 'none' })).items[0].path).toBe('a.mid');
  });
});

describe('side files', () => {
  it('gives an XF song its header and lyrics, in any letter case', async () => {
    const plan = await planOf(zipOf({ 'xf/Song.mid': 'm', 'xf/SONG.XIH': 'h', 'xf/song.xkm': 'k', 'song.xkm': 'x' }));
    expect(sideFiles(plan)).toEqual(['xf/SONG.XIH', 'xf/song.xkm']);
    expect(plan.items[1].skipped).toBe('Side file of xf/Song.mid');
  });

  it('follows references to banks from file to file', async () => {
    const plan = await planOf(
      zipOf({
        'songs/a.xmf': 'XMF_1.00\x04\x16file:../shared/set.xmf\0',
        'shared/set.xmf': 'XMF_1.00\x04\x10My%20Piano.DLS\0',
        'shared/my piano.dls': 'RIFF',
        'other/my piano.dls': 'RIFF',
      }),
    );
    expect(sideFiles(plan)).toEqual(['shared/set.xmf', 'shared/my piano.dls']);
  });

  it('finds nothing for a reference to what the archive lacks', async () => {
    expect(sideFiles(await planOf(zipOf({ 'a.xmf': 'XMF_1.00\x04../../bank.dls', 'other.dls': 'x' })))).toEqual([]);
  });
});

describe('what is refused', () => {
  it.each(['../up.mid', 'x/../../up.mid', '/root.mid', 'C:\\drive.mid', '..\\up.mid'])('the path %s', async (name) => {
    const { items } = await planOf(zipOf({ [name]: 'x', 'a.mid': 'a' }));
    expect(items.map((item) => item.problem?.code)).toEqual(['import-unsafe-path', undefined]);
  });

  it('a row that leads out of the archive, though a file has its name', async () => {
    expect(outcomes(await withManifest('file\n../../a.mid'))[0]).toEqual(['../../a.mid', 'import-unsafe-path']);
  });

  it('links, encrypted entries, unknown methods and a second file at one path', async () => {
    const entries = [
      { name: 'link.mid', unixMode: 0o120777 },
      { name: 'secret.mid', flags: 1 },
      { name: 'lzma.mid', method: 14 },
      { name: 'a.mid', content: '1' },
      { name: 'a.mid', content: '2' },
    ];
    expect(outcomes(await planOf(zipOf(entries))).map(([, outcome]) => outcome)).toEqual([
      ...Array(3).fill('import-unreadable-entry'),
      'ok',
      'import-duplicate-path',
    ]);
  });

  it.each([
    ['limit-import-entries', zipOf(TONES), { maxEntries: 1 }],
    ['limit-import-entries', zipOf({ 'manifest.csv': 'file\na\nb' }), { maxEntries: 1 }],
    ['limit-import-unpacked-size', zipOf({ 'a.mid': 'x'.repeat(1001) }), { maxUnpackedBytes: 1000 }],
    ['limit-manifest-size', zipOf({ 'manifest.csv': 'file\na.mid' }), { maxManifestBytes: 5 }],
    ['import-not-zip', zipOf(TONES).subarray(0, 80), {}],
    ['import-empty', zipOf({ '.DS_Store': 'x' }), {}],
  ])('a whole archive, with %s', async (code, zip, limits) => {
    await expect(planOf(zip, {}, limits)).rejects.toMatchObject({ code });
  });
});
