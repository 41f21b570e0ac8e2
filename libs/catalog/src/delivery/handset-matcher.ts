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

/** One pass from left to right with no backtracking, so that no pattern can be slow. */
function holdsInOrder(text: string, pieces: string[]): boolean {
  let from = 0;
  for (const piece of pieces) {
    const at = text.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return true;
}

/** Finds a request's entry: by profile URL, or else by the pattern with the most characters, a generic one last. */
export class HandsetMatcher {
  private readonly byProfile = new Map<string, HandsetEntry>();
  private readonly patterns: { entry: HandsetEntry; pieces: string[] }[];

  constructor(entries: readonly HandsetEntry[]) {
    for (const entry of entries) if (entry.profileUrl) this.byProfile.set(profileKey(entry.profileUrl), entry);
    const weightOf = ({ entry, pieces }: (typeof this.patterns)[number]): number =>
      pieces.join('').length + (pieces.length > 0 && !entry.id.startsWith('generic-') ? LONGEST_USER_AGENT : 0);
    this.patterns = entries
      .flatMap((entry) =>
        entry.userAgent ? [{ entry, pieces: entry.userAgent.toLowerCase().split('*').filter(Boolean) }] : [],
      )
      .sort((a, b) => weightOf(b) - weightOf(a));
  }

  match({ userAgent = '', profile = '' }: HandsetClues): HandsetEntry | undefined {
    const agent = userAgent.slice(0, LONGEST_USER_AGENT).toLowerCase();
    return (
      this.byProfile.get(profileKey(profile)) ?? this.patterns.find(({ pieces }) => holdsInOrder(agent, pieces))?.entry
    );
  }
}
