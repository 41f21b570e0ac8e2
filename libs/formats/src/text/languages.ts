/** What a language's letters beyond ASCII are, and how usual. */
export interface Language {
  /** In lower case, most frequent first. */
  letters: string;
  /** For a Latin alphabet, the bits that its first letter costs, and each later one more. */
  latin?: { bits: number; step: number; foreign: RegExp };
  /** Matches, in one word, each thing that its spelling does not allow. */
  misspelling?: RegExp;
  /** Bits for being less usual than others in its encoding. */
  handicap?: number;
}

/** `foreign` has the ASCII letters that its own words do without. */
function latin(
  letters: string,
  bits: number,
  step: number,
  foreign: string,
  misspelling?: RegExp,
  handicap?: number,
): Language {
  return { letters, latin: { bits, step, foreign: new RegExp(`[${foreign}]`, 'g') }, misspelling, handicap };
}

// prettier-ignore
export const WESTERN: readonly Language[] = [
  latin('éèàêçôîâùûëïœü', 3.5, 0.4, 'kw', /ç(?![aou])|(?<!o)ù|è$|à(?!$)|^[èùëï]|[êîâô]$|(?<![aeiou])[ëï]|î(?![tlnm])|û(?![trlcn]|$)|[îâûêô].*(?:as|is|us|os|[aiou])$/g), // French
  latin('óíáéñúü', 4, 0.3, 'kw', /(?<![aeiouáéíóú])ñ|ñ(?![aeiouáéíóú])/g), // Spanish
  latin('ãçéáíóêõúâôà', 4, 0.3, 'kwy', /ç(?![aouãõáóú])|õ(?!e)|ã(?![oe]|s?$)|à(?!s?$)/g), // Portuguese
  latin('üäößé', 4, 0.3, 'q', /^ß/g), // German
  latin('àèòùìé', 4.5, 0.2, 'jkwxy', /.(?<=[àèòùì])(?!$)/g), // Italian
  latin('äöåé', 4, 0.3, 'qwz', undefined, 0.5), // Swedish and Finnish
  latin('åøæé', 4, 0.3, 'qwzc', undefined, 1), // Danish and Norwegian
  latin('ëéïèöü', 5.5, 0.4, 'q', /(?<![aeiou])[ëï]/g, 1), // Dutch
  latin('óàéíèòçúïü', 4.5, 0.3, 'kw', /[àèò].{5}/g, 3), // Catalan
  latin('ðáíþóæöúéý', 4, 0.3, 'cqwz', /^ð|(?<=.)þ/g, 5), // Icelandic
];

// prettier-ignore
export const CENTRAL: readonly Language[] = [
  latin('łęążóśćńź', 3.8, 0.3, 'qvx', /^[ęąń]|[śćń][aeiouy]|łi/g), // Polish
  latin('íáěéřýčšžůúňťďó', 3.5, 0.3, 'qwxg', /^[ěůý]|(?<![bdfmnptv])ě/g), // Czech
  latin('áíýčšžéúľťôňäďóĺŕ', 3.7, 0.3, 'qwx', /^ý/g, 1), // Slovak
  latin('éáöőóüíúű', 3.7, 0.4, 'qwx'), // Hungarian
  latin('čšžćđ', 4, 0.3, 'qwxy'), // Croatian, Serbian and Slovene
  latin('ăîşţâ', 3.7, 0.4, 'kqwy', /^[ăâ]|â$/g, 1), // Romanian
];

export const TURKISH = [latin('ıüşçğöâî', 3.3, 0.3, 'qwx', /^ğ|(?<![aeiouıöü])ğ/g)];

// prettier-ignore
export const BALTIC: readonly Language[] = [
  latin('ėšųąžįūčę', 3.8, 0.25, 'qwxfh', /[ųą](?=...)|č(?!i|[aeė])/g), // Lithuanian
  latin('āēīšūņļžķčģ', 3.3, 0.35, 'qwxy'), // Latvian
  latin('äõüöšž', 3.8, 0.3, 'cqwxyz'), // Estonian
];

/** Windows-1258 has few letters with a tone, and writes the rest as a vowel and a mark. */
const TONES = '\u0323\u0301\u0300\u0309\u0303';
const VIETNAMESE_VOWEL = `[aeiouyăâêôơưàáèéíóùú][${TONES}]?`;
const VIETNAMESE_SYLLABLE = `(?:ngh?|[cgknpt]h|tr|[bcdđghklmnpqrstvx])?(?:${VIETNAMESE_VOWEL}){1,3}(?:ng|[cn]h|[cmnpt])?`;
export const VIETNAMESE = [
  latin(`${TONES}êôưđơàáâăóíúùéè`, 3, 0.1, 'fjwz', new RegExp(`^(?!${VIETNAMESE_SYLLABLE}$).{1,2}?`, 'g')),
];

const CYRILLIC_MISSPELLING =
  /^[ьъы]|(?<=[аеёиоуыэюяіїьъй])[ьъы]|(?<![аеёиоуыэюяії])й(?!о)|[бвгджзклмнпрстфхцчшщ]{5}|[аеиоуыэюя]{4}|[жшчщ][ыяэ]|^[^аеёиоуыэюяіїєъ]{3,}$/g;
export const CYRILLIC: readonly Language[] = [
  { letters: 'оаеинтсрлвкмдяупыьзбгчйжшхюёцщэфъ', misspelling: CYRILLIC_MISSPELLING },
  { letters: 'оаниівертсклудмяпзьбгчйжхшюцїєщфґ', misspelling: CYRILLIC_MISSPELLING, handicap: 2 },
  { letters: 'аоеинтрсвлкдмпузјъбгячшжцћхфњљђйщюџ', handicap: 4 },
];

// prettier-ignore
export const GREEK: readonly Language[] = [{
  letters: 'αοτιενρσκμηπυλςάίόέγήδωύχθφβώξζψϊΐϋΰ',
  // A word has one accent, or in capitals none.
  misspelling: /ς(?!$)|[άέήίόύώ](?=.*[άέήίόύώ])|[βγδζθκλμνξπρστφχψ]{4}|[βγδζθκλμξπτφχψ]$|[ϊϋΐΰ](?<![αεουάέό].)/g,
}];

export const HEBREW: readonly Language[] = [
  { letters: 'יוהלארבתמשנםעדחקכפןסגטצזךףץ', misspelling: /[ךםןףץ](?!$)|(?<=.)[כמנפצ]$/g },
];

export const ARABIC: readonly Language[] = [
  { letters: 'اليمونربتهةعدحسقفكأجىشطصخزضغذإثءئآظؤ', misspelling: /[ةى](?!$)|^[ةىئؤء]|اا/g },
  { letters: 'ايردنمهوبتسشلکزگخآفقكجپعحچصغطژ', handicap: 3 }, // Persian
];

export const THAI: readonly Language[] = [
  {
    letters: 'านรอกเง่ม้ยลวัีทดสิตะบคแหปจพขใไชุูื็์โำึผถซศธณญษฟฝภๆฉ๊๋ฮฐฤฏฎฒฬฆฑฯ',
    // Vowels and tones sit on a consonant, and a leading vowel comes before one.
    misspelling:
      // eslint-disable-next-line no-misleading-character-class -- each mark is meant alone
      /(?<![\u0e01-\u0e2e])[\u0e31\u0e34-\u0e3a\u0e47]|(?<![\u0e01-\u0e2e\u0e31\u0e34-\u0e39])[\u0e48-\u0e4c]|[\u0e40-\u0e44](?![\u0e01-\u0e2e])|(?<![\u0e01-\u0e2e\u0e48-\u0e4b])[\u0e32\u0e33]|^\u0e30|\u0e31$|[\u0e01-\u0e2e]{6}|^[\u0e01-\u0e2e]{4,5}$/g,
  },
];
