import { DETAILS } from './quality.js';

/** What a wave and its region take beside the samples. */
export const OVERHEAD_BYTES = 250;

/** A voice that asks for bytes. */
export interface Claim<Plan> {
  /** How much of the song's loudness it makes. */
  weight: number;
  /** How it would be recorded at a row of `DETAILS`, and about how large that would be. */
  planAt(row: number): { plan: Plan; bytes: number };
}

interface Standing<Plan> {
  claim: Claim<Plan>;
  row: number;
  now: ReturnType<Claim<Plan>['planAt']>;
  next?: ReturnType<Claim<Plan>['planAt']>;
}

function standingAt<Plan>(claim: Claim<Plan>, row: number, now = claim.planAt(row)): Standing<Plan> {
  return { claim, row, now, next: row + 1 < DETAILS.length ? claim.planAt(row + 1) : undefined };
}

/** Spends bytes where they are heard: each step goes to the voice that it helps most for each byte. */
export function allocate<Plan>(claims: readonly Claim<Plan>[], budget: number): Plan[] {
  const standings = claims.map((claim) => standingAt(claim, 0));
  let left = standings.reduce((bytes, { now }) => bytes - now.bytes, budget);
  for (;;) {
    let best = { index: -1, worth: -1, cost: 0 };
    standings.forEach(({ claim, row, now, next }, index) => {
      const cost = (next?.bytes ?? Infinity) - now.bytes;
      if (cost > Math.max(0, left) || !next) return;
      const worth = (claim.weight * (DETAILS[row].error - DETAILS[row + 1].error)) / Math.max(1, cost);
      if (worth > best.worth) best = { index, worth, cost };
    });
    if (best.index < 0) return standings.map(({ now }) => now.plan);
    const { claim, row, next } = standings[best.index];
    standings[best.index] = standingAt(claim, row + 1, next);
    left -= best.cost;
  }
}
