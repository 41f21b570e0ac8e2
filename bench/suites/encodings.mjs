// How often a title that declares no encoding is read right, and how often a wrong reading comes with no warning.
// Our own titles guided the detector, so CLDR's names of countries and languages, which Node carries, are scored too.
import { register } from 'node:module';
import { canEncode, decodeText, encodeText, guessEncoding } from '#formats';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

// prettier-ignore
const LOCALES = {
  French: 'fr', German: 'de', Spanish: 'es', Portuguese: 'pt', Italian: 'it', Swedish: 'sv', Danish: 'da', Polish: 'pl',
  Czech: 'cs', Hungarian: 'hu', Russian: 'ru', Ukrainian: 'uk', Greek: 'el', Turkish: 'tr', Hebrew: 'he', Arabic: 'ar',
  Lithuanian: 'lt', Latvian: 'lv', Vietnamese: 'vi', Thai: 'th', Japanese: 'ja', Korean: 'ko', Chinese: 'zh',
};

function namesIn({ language, encoding }) {
  if (!LOCALES[language]) return [];
  const locale = encoding === 'big5' ? 'zh-Hant' : LOCALES[language];
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const names = ['region', 'language'].flatMap((type) => {
    const display = new Intl.DisplayNames(locale, { type, fallback: 'none' });
    return codes.flatMap((code) => display.of(type === 'region' ? code.toUpperCase() : code) ?? []);
  });
  return [...new Set(names)]
    .filter((text) => /[^ -~]/.test(text) && canEncode(text, encoding))
    .map((text) => ({ language, encoding, text }));
}

function scored(work, cases) {
  const results = cases.map(({ text, encoding }) => {
    const bytes = encodeText(text, encoding);
    const guess = guessEncoding([bytes]);
    const read = decodeText(bytes, guess.encoding);
    if (read !== text && process.env.ENCODINGS_VERBOSE)
      console.error(text, encoding, read, guess.encoding, guess.doubt?.runnerUp ?? '');
    return { isRight: read === text, isDoubted: guess.doubt !== undefined };
  });
  const share = (holds) => `${((100 * results.filter(holds).length) / results.length).toFixed(1)}%`;
  const ours = `${share(({ isRight }) => isRight)} right, ${share(({ isDoubted }) => isDoubted)} doubted`;
  return {
    work: `${work} (${cases.length})`,
    against: 'the text',
    ours,
    peer: `${share(({ isRight, isDoubted }) => !isRight && !isDoubted)} wrong with no warning`,
  };
}

export default async function* encodings() {
  const { TITLE_LENGTHS, titles } = await import('../../test/support/titles.ts');
  for (const length of TITLE_LENGTHS)
    yield scored(
      `Titles of about ${length} characters`,
      titles.filter((title) => title.length === length),
    );
  const names = [...new Map(titles.map((title) => [title.language + title.encoding, title])).values()].flatMap(namesIn);
  yield scored(
    'Names of up to 9 characters',
    names.filter(({ text }) => text.length < 10),
  );
  yield scored(
    'Longer names',
    names.filter(({ text }) => text.length >= 10),
  );
  yield scored(
    'Names in Windows-1252',
    names.filter(({ encoding }) => encoding === 'windows-1252'),
  );
}
