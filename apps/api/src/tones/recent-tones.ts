import { BriefCache, type Download, type ToneEvents, type Tones, type ToneWithRenditions } from '#catalog';

/** Tones and their files as they were a moment ago, so that a popular one costs the database little. */
export class RecentTones {
  private readonly recent: BriefCache<ToneWithRenditions>;
  private readonly files = new WeakMap<ToneWithRenditions, Map<string, Download>>();

  /** A change that this process makes shows at once, and any other within `lifetimeMs`. */
  constructor(
    private readonly tones: Tones,
    events: ToneEvents,
    lifetimeMs?: number,
  ) {
    this.recent = new BriefCache(lifetimeMs);
    events.onEdited(() => this.recent.clear());
  }

  get(tenantId: string, id: string): Promise<ToneWithRenditions> {
    return this.recent.recall(`${tenantId} ${id}`, () => this.tones.get(tenantId, id));
  }

  /** A file is remembered for as long as the tone that `get` gave. `which` is what tells it from the tone's others. */
  async fileOf(
    tone: ToneWithRenditions,
    which: unknown,
    find: () => Promise<Download>,
    onRemembered?: () => void,
  ): Promise<Download> {
    const files = this.files.get(tone) ?? new Map<string, Download>();
    this.files.set(tone, files);
    const name = JSON.stringify(which);
    if (files.has(name)) onRemembered?.();
    const file = files.get(name) ?? (await find());
    files.set(name, file);
    return file;
  }
}
