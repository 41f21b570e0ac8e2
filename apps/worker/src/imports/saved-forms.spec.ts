import { utils, write } from '@e965/xlsx';
import { describe, expect, it } from '@jest/globals';
import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { catalogOf, planOf } from './testing/plan.js';
import { zipOf } from '../../../../libs/archives/src/testing/zip.js';

// prettier-ignore
const HEADER = ['file', 'sku', 'title', 'artist', 'composer', 'genre', 'tags', 'language', 'isrc', 'copyright', 'price',
  'currency', 'territories', 'available from', 'available until', 'Mood'];
// prettier-ignore
const WESTERN = [
  ['pop/Café.mid', '00123', 'Café "Olé"', 'Zoë & Co', 'Müller, Jörg', 'Pop', 'summer;dance', 'fr', 'FRZ032600001', '© 2026 Éditions', '1.5', 'EUR', 'FR;DE', '2026-03-04', '2027-12-31', 'Nord'],
  ['rock/night.mid', '00124', 'Night’s End', 'The Bells', '', 'Rock', '', 'en', '', '', '1250.99', 'EUR', '', '2026-01-25', '', ''],
];
// prettier-ignore
const JAPANESE = [
  ['邦楽/表ソング.mmf', '00123', 'さくら～春の歌～', '山田太郎', '滝廉太郎', '童謡', '春;和風', 'ja', 'JPZ032600001', '(C) 音楽出版', '315', 'JPY', 'JP', '2026-03-04', '2027-12-31', '東'],
  ['洋楽/night.mid', '00124', 'ﾅｲﾄ', 'ベルズ', '', 'ロック', '', 'en', '', '', '1250', 'JPY', '', '2026-01-25', '', ''],
];

const csv = (rows, options = {}) => stringify(rows, options);
const tonesOf = (rows) => rows.map(([name], index) => ({ name, content: `tone ${index}` }));
const archive = (rows, content, name = 'manifest.csv') => zipOf([...tonesOf(rows), { name, content }]);
const clean = (rows) => archive(rows, csv([HEADER, ...rows]));
const encoded = (rows, encoding, addBOM = false) =>
  archive(rows, iconv.encode(csv([HEADER, ...rows]), encoding, { addBOM }));
const withHeader = (rows, header) => archive(rows, csv([header, ...rows]));
const records = (rows) => rows.map((row) => Object.fromEntries(HEADER.map((name, at) => [name, row[at]])));
const escapeXml = (text) => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
const xmlName = (name) => name.replace(' ', '_');

function edited(rows, columns, edit, options = {}) {
  const changed = rows.map((row) => row.map((cell, at) => (columns.includes(HEADER[at]) && cell ? edit(cell) : cell)));
  return archive(rows, csv([HEADER, ...changed], options));
}

function dates(rows, spell) {
  return edited(rows, ['available from', 'available until'], (iso) => spell(...iso.split('-'), new Date(iso)));
}

function workbook(rows, bookType, typed = false) {
  const cellOf = (text, at) => {
    if (!typed || text === '') return text;
    if (HEADER[at] === 'sku') return { t: 'n', v: Number(text), z: '00000' };
    if (HEADER[at] === 'price') return { t: 'n', v: Number(text), z: '0.0' };
    return HEADER[at].startsWith('available') ? { t: 'n', v: Date.parse(text) / 864e5 + 25569, z: 'm/d/yy' } : text;
  };
  const book = utils.book_new();
  utils.book_append_sheet(book, utils.aoa_to_sheet([['Read me first']]), 'Notes');
  utils.book_append_sheet(book, utils.aoa_to_sheet([['Spring'], [], HEADER, ...rows.map((row) => row.map(cellOf))]));
  return archive(rows, write(book, { type: 'buffer', bookType }), `Spring delivery.${bookType}`);
}

function renamed(rows, rename) {
  const entries = [...tonesOf(rows), { name: 'manifest.csv', content: csv([HEADER, ...rows]) }];
  return zipOf(entries.map((entry) => ({ ...entry, name: rename(entry.name) })));
}

const FORMS = {
  'UTF-8 with a mark': (rows) => encoded(rows, 'utf-8', true),
  'UTF-16LE with a mark': (rows) => encoded(rows, 'utf-16le', true),
  'UTF-16BE with a mark': (rows) => encoded(rows, 'utf-16be', true),
  'UTF-16LE without a mark': (rows) => encoded(rows, 'utf-16le'),
  "Excel's Unicode text": (rows) =>
    archive(rows, iconv.encode(csv([HEADER, ...rows], { delimiter: '\t' }), 'utf-16le', { addBOM: true }), 'list.txt'),
  'decomposed accents': (rows) => archive(rows, csv([HEADER, ...rows]).normalize('NFD')),
  semicolons: (rows) => archive(rows, csv([HEADER, ...rows], { delimiter: ';' })),
  'a sep= line': (rows) => archive(rows, `sep=;\r\n${csv([HEADER, ...rows], { delimiter: ';' })}`),
  tabs: (rows) => archive(rows, csv([HEADER, ...rows], { delimiter: '\t' }), 'tones.tsv'),
  'CRLF line ends': (rows) => archive(rows, csv([HEADER, ...rows], { record_delimiter: '\r\n' })),
  'CR line ends': (rows) => archive(rows, csv([HEADER, ...rows], { record_delimiter: '\r' })),
  'decimal commas': (rows) => edited(rows, ['price'], (price) => price.replace('.', ','), { delimiter: ';' }),
  'decimal commas and thousands': (rows) => edited(rows, ['price'], (price) => Number(price).toLocaleString('de')),
  'thousands commas': (rows) => edited(rows, ['price'], (price) => Number(price).toLocaleString('en')),
  'day first': (rows) => dates(rows, (y, m, d) => `${d}/${m}/${y}`),
  'month first, short year': (rows) => dates(rows, (y, m, d) => `${+m}/${+d}/${y.slice(2)}`),
  'dotted dates': (rows) => dates(rows, (y, m, d) => `${d}.${m}.${y}`),
  'year first with slashes': (rows) => dates(rows, (y, m, d) => `${y}/${+m}/${+d}`),
  'compact dates': (rows) => dates(rows, (y, m, d) => `${y}${m}${d}`),
  'Japanese dates': (rows) => dates(rows, (y, m, d) => `${y}年${+m}月${+d}日`),
  'era dates': (rows) => dates(rows, (y, m, d) => `令和${y - 2018}年${+m}月${+d}日`),
  'serial dates': (rows) => dates(rows, (y, m, d, date) => String(date / 864e5 + 25569)),
  ...Object.fromEntries(
    ['en-US', 'en-GB', 'de', 'fr', 'es'].map((locale) => [
      `month names in ${locale}`,
      (rows) => dates(rows, (y, m, d, date) => date.toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' })),
    ]),
  ),
  'headers in capitals': (rows) => withHeader(rows, [...HEADER.slice(0, -1).map((name) => name.toUpperCase()), 'Mood']),
  // prettier-ignore
  'English synonyms': (rows) => withHeader(rows, ['File_Name', 'Product Code', 'Song Title', 'Performer', 'Writer',
    'Category', 'Keywords', 'Lang', 'ISRC Code', '©', 'Retail Price', 'CCY', 'Countries', 'startDate', 'End-Date', 'Mood']),
  // prettier-ignore
  'Japanese headers': (rows) => withHeader(rows, ['ファイル名', '品番', '曲名', 'アーティスト', '作曲者', 'ジャンル', 'タグ',
    '言語', 'ＩＳＲＣ', '著作権', '価格', '通貨', '配信地域', '配信開始日', '配信終了日', 'Mood']),
  'columns in another order': (rows) => archive(rows, csv([HEADER, ...rows].map((row) => row.toReversed()))),
  'a title above the header': (rows) => archive(rows, `Spring delivery, final\n\n${csv([HEADER, ...rows])}`),
  'empty rows': (rows) => archive(rows, csv([[], HEADER, HEADER.map(() => ''), rows[0], [], rows[1], ['', '']])),
  'spaces around values': (rows) => edited(rows, HEADER, (cell) => ` ${cell}\u00a0`),
  'a sku guarded as a formula': (rows) => edited(rows, ['sku'], (sku) => `="${sku}"`),
  'backslashes in file names': (rows) => edited(rows, ['file'], (file) => `.\\${file.replaceAll('/', '\\')}`),
  'whole Windows paths': (rows) => edited(rows, ['file'], (file) => `C:\\Tones\\${file.replaceAll('/', '\\')}`),
  'another letter case in file names': (rows) => edited(rows, ['file'], (file) => file.toUpperCase()),
  'file names without folders': (rows) => edited(rows, ['file'], (file) => file.split('/')[1]),
  'XLSX of text': (rows) => workbook(rows, 'xlsx'),
  'XLSX with numbers, dates and zero-padded skus': (rows) => workbook(rows, 'xlsx', true),
  XLS: (rows) => workbook(rows, 'xls', true),
  JSON: (rows) => archive(rows, JSON.stringify(records(rows)), 'tones.json'),
  'JSON with a wrapper, numbers and lists': (rows) => {
    const typed = records(rows).map((tone) => ({ ...tone, price: +tone.price, tags: tone.tags.split(';') }));
    return archive(rows, JSON.stringify({ sender: 'Nord', tones: typed }), 'tones.json');
  },
  'XML elements': (rows) => {
    const children = (row) => HEADER.map((name, at) => `<${xmlName(name)}>${escapeXml(row[at])}</${xmlName(name)}>`);
    return archive(
      rows,
      `<tones>${rows.map((row) => `<tone>${children(row).join('')}</tone>`).join('')}</tones>`,
      'a.xml',
    );
  },
  'XML attributes': (rows) => {
    const attributes = (row) => HEADER.map((name, at) => `${xmlName(name)}="${escapeXml(row[at])}"`).join(' ');
    return archive(
      rows,
      `<?xml version="1.0"?><c>${rows.map((row) => `<t ${attributes(row)}/>`).join('')}</c>`,
      'a.xml',
    );
  },
  'a top folder': (rows) => renamed(rows, (name) => `Delivery 2026/final/${name}`),
  'backslashes in the ZIP': (rows) => renamed(rows, (name) => name.replaceAll('/', '\\')),
  'unmarked, decomposed UTF-8 names': (rows) => renamed(rows, (name) => Buffer.from(name.normalize('NFD'))),
  'macOS litter': (rows) => {
    const entries = [...tonesOf(rows), { name: 'manifest.csv', content: csv([HEADER, ...rows]) }];
    return zipOf([
      { name: 'Top/' },
      { name: 'Top/.DS_Store', content: 'Bud1' },
      ...entries.flatMap((entry) => [
        { ...entry, name: `Top/${entry.name}` },
        { name: `__MACOSX/Top/${entry.name.replace(/[^/]*$/, '._$&')}`, content: 'resource fork' },
      ]),
    ]);
  },
};

const WESTERN_FORMS = {
  'Windows-1252': (rows) => encoded(rows, 'windows-1252'),
  'code page 437 names': (rows) => renamed(rows, (name) => iconv.encode(name, 'cp437')),
  'Windows-1252 names': (rows) => renamed(rows, (name) => iconv.encode(name, 'windows-1252')),
  'currency signs': (rows) => edited(rows, ['price'], (price) => `${price.replace('.', ',')} €`),
};

const JAPANESE_FORMS = {
  'Shift-JIS': (rows) => encoded(rows, 'shift_jis'),
  'Shift-JIS names': (rows) => renamed(rows, (name) => iconv.encode(name, 'shift_jis')),
  'Shift-JIS names with backslashes': (rows) =>
    renamed(rows, (name) => iconv.encode(`納品\\${name.replaceAll('/', '\\')}`, 'shift_jis')),
  'yen signs': (rows) => edited(rows, ['price'], (price) => `¥${Number(price).toLocaleString('en')}`),
};

describe('a clean archive', () => {
  it('gives every field its value', async () => {
    const { items } = await planOf(clean(WESTERN));
    expect(items.map(({ path, sku, problem }) => [path, sku, problem])).toEqual([
      ['pop/Café.mid', '00123', undefined],
      ['rock/night.mid', '00124', undefined],
    ]);
    expect(items[0].fields).toEqual({
      title: 'Café "Olé"',
      artist: 'Zoë & Co',
      composer: 'Müller, Jörg',
      genre: 'Pop',
      tags: ['summer', 'dance'],
      language: 'fr',
      isrc: 'FRZ032600001',
      copyright: '© 2026 Éditions',
      price: 1.5,
      currency: 'EUR',
      territories: ['FR', 'DE'],
      availableFrom: '2026-03-04T00:00:00.000Z',
      availableUntil: '2027-12-31T23:59:59.999Z',
      custom: { Mood: 'Nord' },
    });
    expect(items[1].fields).toMatchObject({ composer: null, tags: [], price: 1250.99, availableUntil: null });
  });
});

describe.each([
  ['a French catalog', WESTERN, WESTERN_FORMS],
  ['a Japanese catalog', JAPANESE, JAPANESE_FORMS],
])('%s equals the clean one when saved with', (_, rows, ownForms) => {
  it.each(Object.entries({ ...FORMS, ...ownForms }))('%s', async (_, save) => {
    expect(catalogOf(await planOf(save(rows)))).toEqual(catalogOf(await planOf(clean(rows))));
  });
});
