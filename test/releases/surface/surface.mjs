/** Bounds on what a caller may send. They may loosen, and never tighten. */
const BOUNDS = { 'at least': (before, now) => now <= before, 'at most': (before, now) => now >= before };
const DEMAND = /^(requires|at least|at most) (.+)$/;

function isMetBefore(demand, traitsBefore) {
  const [, kind, value] = DEMAND.exec(demand);
  if (!BOUNDS[kind]) return traitsBefore.has(demand);
  const bound = [...traitsBefore].find((trait) => trait.startsWith(kind));
  return bound !== undefined && BOUNDS[kind](Number(DEMAND.exec(bound)[2]), Number(value));
}

/**
 * What programs can rely on: subjects, such as an export, a flag or a field, each with its traits. A trait is an offer,
 * which must stay, or a demand on the caller (`requires`, `at least`, `at most`), which must not appear or tighten.
 */
export class Surface {
  subjects = new Map();

  /** From a line for each subject, with its traits after tabs. */
  static parse(text) {
    const surface = new Surface();
    for (const line of text.split(/\r?\n/).filter(Boolean)) surface.add(...line.split('\t'));
    return surface;
  }

  add(subject, ...traits) {
    this.subjects.set(subject, new Set([...(this.subjects.get(subject) ?? []), ...traits]));
  }

  toString() {
    const lines = [...this.subjects].map(([subject, traits]) => [subject, ...[...traits].sort()].join('\t'));
    return `${lines.sort().join('\n')}\n`;
  }

  /** Each way in which a program written against this surface could fail on `later`. */
  breaksIn(later) {
    return [...this.subjects].flatMap(([subject, before]) => {
      const now = later.subjects.get(subject);
      if (!now) return [`${subject} is gone`];
      const lost = [...before].filter((trait) => !DEMAND.test(trait) && !now.has(trait));
      const demanded = [...now].filter((trait) => DEMAND.test(trait) && !isMetBefore(trait, before));
      return [
        ...lost.map((trait) => `${subject} has lost: ${trait}`),
        ...demanded.map((trait) => `${subject} demands more: ${trait}`),
      ];
    });
  }
}
