// Which headers look like a right. A false alarm costs an option; a miss sells what may not be sold.

function anyOf(words: string): RegExp {
  return new RegExp(words.trim().split(/\s+/).join('|').replaceAll('_', ' ?'), 'iu');
}

/** These turn what follows them into its opposite. */
const DENIES = anyOf(String.raw`
  embargo \bexcl \bexcept \bex\b restrict \bblock black_list \bban(ned|s)?\b prohibit forbid \bden(y|ied) \bnot\b
  unavailable hold_back \bhold\b \bheld\b take_down taken_down withdraw \bdelet \bremov \bpull \bpurge \bdisable inactive
  suspend revoke terminat \bcancel sperr ausgeschlossen ausgenommen ausschlu \bsauf\b retrait retirad 除外 解禁 停止 禁止 不可 削除 制限`);

/** For these, an empty cell may mean no. */
const PERMITS = anyOf(String.raw`
  \bclear(ed|ance) approv \ballow permit permission licen[cs]ed authori[sz]ed for_sale on_sale sellable saleable
  \bactive\b \benabled\b \bpublish(ed)?\b freigabe freigegeben 許諾 可否`);

const LIMITS = anyOf(String.raw`
  territor \bcountr \bregions?\b \bmarkets?\b \bgeo availab \bwindow \bexpir \bvalid(ity)?\b \brights?\b licen[cs] \bterms?\b
  \bdeals?\b \boffers?\b \busage \buse_type \buses\b \bsales?\b \bsell go_live live_date street_date launch \bstart \bend(s|ing)?\b
  \buntil\b pre_order \baction\b \bstatus\b visib gebiet \brechte?\b lizenz \bdroits\b derechos diritti 地域 配信 権利 期限 販売`);

/** These name a party, a fact or a figure beside a word of rights. */
const HARMLESS = anyOf(String.raw`
  \borigin \bof_(recording|commission|production) recording_(country|location) holder owner licens[oe][re] society
  price \bcost \bshare\b \btax\b \bcount\b preview \bclip \bloop \bfade \bcue\b (start|end)_(point|offset|ms|sec)
  \bchorus 価格 権利者`);

/** `embargoDate` and `Embargo_Date` are `embargo Date`. */
function wordsOf(header: string): string {
  return header
    .normalize('NFKC')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .replace(/[\s_.-]+/g, ' ');
}

export function denies(header: string): boolean {
  return DENIES.test(wordsOf(header));
}

export function permits(header: string): boolean {
  return PERMITS.test(wordsOf(header));
}

export function looksLikeRight(header: string): boolean {
  const words = wordsOf(header);
  return DENIES.test(words) || ((PERMITS.test(words) || LIMITS.test(words)) && !HARMLESS.test(words));
}
