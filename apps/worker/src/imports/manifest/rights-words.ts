// Which headers look like a right. A false alarm costs an option; a miss sells what may not be sold.

function anyOf(words: string): RegExp {
  return new RegExp(words.trim().split(/\s+/).join('|').replaceAll('_', ' ?'), 'iu');
}

/** These turn what follows them into its opposite. */
const DENIES = anyOf(String.raw`
  embargo \bexcl \bexcept \bex\b restrict \bblock black_list \bban(ned|s)?\b prohibit forbid \bden(y|ied) \bnot\b
  unavailable hold_back \bhold\b \bheld\b take_down taken_down withdraw \bdelet \bremov \bpull \bpurge \bdisable inactive
  suspend revoke terminat \bcancel sperr ausgeschlossen ausgenommen ausschlu \bsauf\b retrait retirad 除外 解禁 停止 禁止 不可 削除 制限
  \besclus uitgesl \bbaja\b \britiro zurückgez wyłącz исключ запрет эмбарго 제외 금지 중지 삭제 엠바고 排除 下架 删除`);

/** For these, an empty cell may mean no. */
const PERMITS = anyOf(String.raw`
  \bclear(ed|ance) approv \ballow permit permission licen[cs]ed authori[sz]ed for_sale on_sale sellable saleable
  \bactive\b \benabled\b \bpublish(ed)?\b freigabe freigegeben 許諾 可否 разреш 허용 允许`);

const LIMITS = anyOf(String.raw`
  territor \bcountr \bregions?\b \bmarkets?\b \bgeo availab \bwindow \bexpir \bvalid(ity)?\b \brights?\b licen[cs] \bterms?\b
  \bdeals?\b \boffers?\b \busage \buse_type \buses\b \bsales?\b \bsell go_live live_date street_date launch \bstart \bend(s|ing)?\b
  \buntil\b pre_order \baction\b \bstatus\b visib gebiet \brechte?\b lizenz \bdroits\b derechos diritti 地域 配信 権利 期限 販売
  verkauf verfügbar gültig ablauf \bländer \bventes?\b \bventas?\b \bvendita \bvendas?\b disponib vigencia \bpaís \bpaesi\b
  scadenza direitos beschikbaar verkoop terytori \bkraj dostęp sprzeda территор стран регион продаж окончан лиценз
  지역 국가 판매 시작일 종료일 만료 권리 地区 地區 国家 國家 授权 授權 上架 截止 到期 销售 終了 開始日`);

/** These name a party, a fact or a figure beside a word of rights. */
const HARMLESS = anyOf(String.raw`
  \borigin \bof_(recording|commission|production) recording_(country|location) holder owner licens[oe][re] society
  price \bcost \bshare\b \btax\b \bcount\b preview \bclip \bloop \bfade \bcue\b (start|end)_(point|offset|ms|sec)
  \bchorus 価格 権利者 \bprix\b preis preci prezzo preço prijs herkunft`);

/** Under these, a country or a sentence describes the music. */
const DESCRIBES = anyOf(String.raw`
  nationalit \bborn\b \blang \bkey\b genre \bstyle \bmood lyric \btitle \bartist \bname\b categor \btheme \bstudio \brecorded`);

/** What people write under "Notes". */
const RESTRICTION = anyOf(String.raw`
  \bembargo(ed)?\s(until|till|to)\b ^embargo(ed)?$ \bunder\sembargo \bnot\s(for\s(sale|release)|cleared|licen[cs]ed|before\s\d)
  \b(do\snot|don't|not\sto\sbe)\s(sell|sold|release|publish|distribute) ^take_down$ ^taken_down$ ^withdrawn$`);
const ONLY_THERE = /\b(?:U[KS]A?|EU|[A-Z]{2}(?=[,/] ?[A-Z]{2}\b)[A-Z,/ ]{3,40}|Japan|Europe) only\b/;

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

export function describes(header: string): boolean {
  return DESCRIBES.test(wordsOf(header));
}

export function isHarmless(header: string): boolean {
  return HARMLESS.test(wordsOf(header)) || describes(header);
}

export function restrictsInWords(text: string): boolean {
  return RESTRICTION.test(text) || ONLY_THERE.test(text);
}

export function looksLikeRight(header: string): boolean {
  const words = wordsOf(header);
  return DENIES.test(words) || ((PERMITS.test(words) || LIMITS.test(words)) && !HARMLESS.test(words));
}
