import { sumOf } from '#formats';
import type { Quality } from '../quality.js';
import { Audition } from './audition.js';
import type { BankSound } from './bank-sounds.js';
import { type BankTake, takesOf } from './bank-takes.js';

/** What a sound misses by playing a neighbour's recording, and for each semitone between them. */
const BORROWING = { error: 0.18, perKey: 0.012 };
/** Each take that is tried must be made, so only those within reach of the present one are. */
const REACH = { bytes: 4000, growth: 3 };

/** A sound, with its own recording if it has one, and the one that it plays. */
interface Member {
  sound: BankSound;
  takes: BankTake[];
  audition: Audition;
  own?: BankTake;
  plays?: Member;
  error: number;
}

interface Step {
  family: Family;
  member: Member;
  take: BankTake;
  cost: number;
  /** The loudness that it puts right, for each byte. */
  worth: number;
}

function errorFor(member: Member, lender: Member, take: BankTake): number {
  const error = lender.audition.errorOf(take);
  if (member === lender) return error;
  const keys = member.sound.note.key - lender.sound.note.key;
  const cutOff = take.loop ? 0 : Math.max(0, 1 - take.seconds / 2 ** (keys / 12) / member.sound.seconds);
  return error + BORROWING.error + BORROWING.perKey * Math.abs(keys) + cutOff ** 2;
}

/** Sounds that can play each other's recordings. */
class Family {
  readonly members: Member[];
  private known?: Step[];

  constructor(sounds: readonly BankSound[], quality: Quality) {
    this.members = sounds.map((sound) => ({
      sound,
      takes: takesOf(sound, quality),
      audition: new Audition(sound),
      error: Infinity,
    }));
  }

  /** The smallest recording of the most heard sound, which all then play. */
  get firstStep(): Step {
    const member = this.members.reduce((best, each) => (each.sound.weight > best.sound.weight ? each : best));
    const take = member.takes.find(({ loop }) => loop && this.members.length > 1) ?? member.takes[0];
    return { family: this, member, take, cost: take.bytes, worth: Infinity };
  }

  get steps(): Step[] {
    return (this.known ??= this.members.flatMap((member) => {
      const spent = member.own?.bytes ?? 0;
      const larger = member.takes.filter(({ bytes }) => bytes > spent);
      const reach = Math.max(
        REACH.bytes,
        REACH.growth * spent,
        member.plays?.own?.bytes ?? 0,
        larger.at(0)?.bytes ?? 0,
      );
      return larger.filter(({ bytes }) => bytes <= reach).map((take) => this.stepTo(member, take, take.bytes - spent));
    }));
  }

  apply({ member, take }: Step): void {
    member.own = take;
    for (const each of this.members) Object.assign(each, this.bestFor(each, member, take));
    this.known = undefined;
  }

  private stepTo(member: Member, take: BankTake, cost: number): Step {
    const gain = sumOf(
      this.members,
      (each) => each.sound.weight * (each.error - this.bestFor(each, member, take).error),
    );
    return { family: this, member, take, cost, worth: gain / cost };
  }

  /** What a member would play, if `lender` had this take in place of its own. */
  private bestFor(member: Member, lender: Member, take: BankTake): Pick<Member, 'plays' | 'error'> {
    const error = errorFor(member, lender, take);
    return error < member.error || member.plays === lender
      ? { plays: lender, error }
      : { plays: member.plays, error: member.error };
  }
}

/** The recording that each sound plays. Each step goes to the one that it helps most for each byte. */
export function chooseTakes(kin: readonly BankSound[][], quality: Quality, budget: number): Map<BankSound, BankTake> {
  const families = kin.map((sounds) => new Family(sounds, quality));
  let left = budget;
  const take = (step: Step): void => {
    step.family.apply(step);
    left -= step.cost;
  };
  for (const { firstStep } of families) take(firstStep);
  while (left > 0) {
    const useful = families.flatMap(({ steps }) => steps.filter(({ cost, worth }) => cost <= left && worth > 0));
    if (useful.length === 0) break;
    take(useful.reduce((best, step) => (step.worth > best.worth ? step : best)));
  }
  const members = families.flatMap((family) => family.members);
  return new Map(members.flatMap(({ sound, plays }) => (plays?.own ? [[sound, plays.own] as const] : [])));
}
