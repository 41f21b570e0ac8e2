/** Letters that Unicode does not decompose, and kana that people type either way. */
// prettier-ignore
const EQUIVALENTS: Readonly<Record<string, string>> = {
  ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', đ: 'd', ð: 'd', þ: 'th', ł: 'l', ı: 'i', ς: 'σ',
  ぁ: 'あ', ぃ: 'い', ぅ: 'う', ぇ: 'え', ぉ: 'お', っ: 'つ', ゃ: 'や', ゅ: 'ゆ', ょ: 'よ', ゎ: 'わ', ー: '',
  "'": '', '’': '',
};

const EQUIVALENT = new RegExp(`[${Object.keys(EQUIVALENTS).join('')}]`, 'g');
const KATAKANA_TO_HIRAGANA = -0x60;

/** Scripts that are written without spaces, or whose words take endings without one. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}`;
const TOKEN = new RegExp(String.raw`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, 'gu');

export interface Token {
  letters: string[];
  /** A run of a script without spaces, which may be many words. */
  unspaced: boolean;
}

/** Text without the differences that a searcher does not mean: case, accents, width, and the two kana. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + KATAKANA_TO_HIRAGANA))
    .replace(EQUIVALENT, (letter) => EQUIVALENTS[letter])
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

export function tokenize(text: string): Token[] {
  return [...fold(text).matchAll(TOKEN)].map(([token, run]) => ({ letters: [...token], unspaced: run !== undefined }));
}

/** The first characters of a text, never half of one. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : [...text].slice(0, length).join('');
}
