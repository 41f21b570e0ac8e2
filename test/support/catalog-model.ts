/** What a tone is, as far as the model looks. `file` is the seed of its melody. */
export interface State {
  file: number;
  title: string;
  price: number | null;
  publication: 'published' | 'withdrawn' | 'draft';
}

export interface ModelTone {
  sku: string;
  /** Undefined while it is deleted. */
  state?: State;
  /** Every change, with the import that made it. */
  writes: { by?: ModelImport; before?: State; after?: State }[];
  /** The service's id, once it has been seen. */
  id?: string;
}

export interface Row {
  sku: string;
  title: string;
  /** `ambiguous` has the price 1,250, and is rejected until a retry names the decimal mark. */
  kind: 'file' | 'text' | 'damaged' | 'ambiguous' | 'takedown';
  file: number;
}

export interface ModelImport {
  rows: Row[];
  failed: Row[];
  undone: boolean;
  id?: string;
}

const isSame = (a?: State, b?: State) => JSON.stringify(a) === JSON.stringify(b);

/** The rules of versions, imports and undoing, with no database, queue or store. */
export class CatalogModel {
  readonly tones: ModelTone[] = [];
  readonly imports: ModelImport[] = [];

  get live() {
    return this.tones.filter(({ state }) => state);
  }

  holder(sku: string) {
    return this.live.find((tone) => tone.sku === sku);
  }

  write(tone: ModelTone, after: State | undefined, by?: ModelImport) {
    if (!isSame(tone.state, after)) tone.writes.push({ by, before: tone.state, after });
    tone.state = after;
  }

  import(rows: Row[]) {
    const made: ModelImport = { rows, failed: [], undone: false };
    made.failed = rows.filter((row) => !this.apply(row, made, false));
    this.imports.push(made);
    return made;
  }

  retry(made: ModelImport) {
    made.failed = made.failed.filter((row) => !this.apply(row, made, true));
  }

  /** Gives the tones that are left alone. */
  undo(made: ModelImport) {
    made.undone = true;
    return this.tones.filter((tone) => {
      const own = tone.writes.find(({ by }) => by === made);
      if (!own) return false;
      if (!isSame(tone.state, own.after)) return true;
      this.write(tone, own.before);
      return false;
    });
  }

  private apply({ sku, title, kind, file }: Row, by: ModelImport, knowsDecimal: boolean) {
    const tone = this.holder(sku);
    const bringsFile = kind === 'file' || kind === 'ambiguous';
    if (kind === 'damaged' || (kind === 'ambiguous' && !knowsDecimal) || (!tone && !bringsFile)) return false;
    const state = tone?.state ?? { file, title, price: null, publication: 'published' };
    const delivered = { ...state, title, price: kind === 'ambiguous' ? 1.25 : null, ...(bringsFile && { file }) };
    const target = tone ?? this.tones[this.tones.push({ sku, writes: [] }) - 1];
    this.write(target, kind === 'takedown' ? { ...state, publication: 'withdrawn' } : delivered, by);
    return true;
  }
}
