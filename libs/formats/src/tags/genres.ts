/** The genres that ID3v1 numbers. */
const GENRES = (
  'Blues,Classic Rock,Country,Dance,Disco,Funk,Grunge,Hip-Hop,Jazz,Metal,New Age,Oldies,Other,Pop,R&B,Rap,Reggae,' +
  'Rock,Techno,Industrial,Alternative,Ska,Death Metal,Pranks,Soundtrack,Euro-Techno,Ambient,Trip-Hop,Vocal,' +
  'Jazz+Funk,Fusion,Trance,Classical,Instrumental,Acid,House,Game,Sound Clip,Gospel,Noise,Alternative Rock,Bass,' +
  'Soul,Punk,Space,Meditative,Instrumental Pop,Instrumental Rock,Ethnic,Gothic,Darkwave,Techno-Industrial,' +
  'Electronic,Pop-Folk,Eurodance,Dream,Southern Rock,Comedy,Cult,Gangsta,Top 40,Christian Rap,Pop/Funk,Jungle,' +
  'Native American,Cabaret,New Wave,Psychedelic,Rave,Showtunes,Trailer,Lo-Fi,Tribal,Acid Punk,Acid Jazz,Polka,' +
  'Retro,Musical,Rock & Roll,Hard Rock'
).split(',');

/** Empty for a number that has no standard meaning. */
export function genreNumbered(number: number): string {
  return GENRES[number] ?? '';
}

/** A genre that is given as `17`, `(17)` or `(17)Rock`, in words. */
export function genreInWords(text: string): string {
  const [, number, words] = /^\((\d+)\)(.*)$/s.exec(text) ?? /^(\d+)()$/.exec(text) ?? [];
  return number === undefined ? text : words || genreNumbered(Number(number));
}
