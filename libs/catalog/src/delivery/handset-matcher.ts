import type { HandsetEntry } from './handset-schemas.js';

/** What a request says about the handset that sent it. */
export interface HandsetClues {
  userAgent?: string;
  profile?: string;
  accept?: string;
}

const LONGEST_USER_AGENT = 512;

/** `x-wap-profile` is a list of quoted URLs and digests, the URL first. */
function profileKey(header: string): string {
  return (/[^\s",]+/.exec(header)?.[0] ?? '').toLowerCase().replace(/^https?:\/\//, '');
}

/** Text to find, which a number of at least `least` must follow. */
interface Piece {
  text: string;
  least?: number;
}

function piecesOf(pattern: string): Piece[] {
  const pieces = pattern.toLowerCase().split('*').filter(Boolean);
  return pieces.map((piece) => {
    const [, text = piece, least] = /^(.+)\{(\d+)\+\}$/.exec(piece) ?? [];
    return least ? { text, least: Number(least) } : { text };
  });
}

/** One pass from left to right with no backtracking, so that no pattern can be slow. */
function holdsInOrder(agent: string, pieces: readonly Piece[]): boolean {
  let from = 0;
  for (const { text, least } of pieces) {
    const isTooLow = (at: number): boolean =>
      least !== undefined && !(parseInt(agent.slice(at + text.length)) >= least);
    let at = agent.indexOf(text, from);
    while (at >= 0 && isTooLow(at)) at = agent.indexOf(text, at + 1);
    if (at < 0) return false;
    from = at + text.length;
  }
  return true;
}

/** Finds a request's entry: by profile URL, or else by the pattern with the most characters, a generic one last. */
export class HandsetMatcher {
  private readonly byProfile = new Map<string, HandsetEntry>();
  private readonly patterns: { entry: HandsetEntry; pieces: Piece[] }[];

  constructor(entries: readonly HandsetEntry[]) {
    for (const entry of entries) if (entry.profileUrl) this.byProfile.set(profileKey(entry.profileUrl), entry);
    const weightOf = ({ entry, pieces }: (typeof this.patterns)[number]): number =>
      pieces.reduce((sum, { text, least }) => sum + text.length + (least === undefined ? 0 : 1), 0) +
      (pieces.length > 0 && !entry.id.startsWith('generic-') ? LONGEST_USER_AGENT : 0);
    this.patterns = entries
      .flatMap((entry) => (entry.userAgent ? [{ entry, pieces: piecesOf(entry.userAgent) }] : []))
      .sort((a, b) => weightOf(b) - weightOf(a));
  }

  match({ userAgent = '', profile = '' }: HandsetClues): HandsetEntry | undefined {
    const agent = userAgent.slice(0, LONGEST_USER_AGENT).toLowerCase();
    return (
      this.byProfile.get(profileKey(profile)) ?? this.patterns.find(({ pieces }) => holdsInOrder(agent, pieces))?.entry
    );
  }
}
