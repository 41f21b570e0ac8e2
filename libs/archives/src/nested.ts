import { CarillonError } from '#formats';
import { ArchiveBudget, type ArchiveLimits } from './budget.js';
import type { ByteSource } from './byte-source.js';
import { isLitter } from './entry-names.js';
import { headOfEntry, openNested } from './unpack-entry.js';
import { readZipDirectory, startsAsZip, type StoredEntry } from './zip-directory.js';

/** Office documents and e-books are ZIP files too, and are known by one of these entries. */
const DOCUMENT_ENTRIES = ['[Content_Types].xml', 'mimetype'];
const BUDGET_REFUSAL = /^limit-import/;

export function isDocument(entries: readonly StoredEntry[]): boolean {
  return entries.some(({ name }) => DOCUMENT_ENTRIES.includes(name.toString()));
}

async function isArchive(source: ByteSource, { name, location, fault }: StoredEntry): Promise<boolean> {
  if (fault !== undefined || location.bytes === 0 || isLitter(name.toString())) return false;
  return startsAsZip(await headOfEntry(source, location, 4));
}

class NestedLister {
  readonly entries: StoredEntry[] = [];
  private readonly budget: ArchiveBudget;

  constructor(
    private readonly source: ByteSource,
    limits: ArchiveLimits,
    private readonly mayBeArchive: (name: string) => boolean,
  ) {
    this.budget = new ArchiveBudget(limits);
  }

  async list(): Promise<StoredEntry[]> {
    await this.add(await readZipDirectory(this.source, this.budget), 1);
    return this.entries;
  }

  private async add(entries: StoredEntry[], depth: number): Promise<void> {
    for (const entry of entries) {
      const isNested = this.mayBeArchive(entry.name.toString()) && (await isArchive(this.source, entry));
      const inside = isNested ? await this.entriesIn(entry, depth) : undefined;
      if (inside) await this.add(inside, depth + 1);
      else this.entries.push(entry);
    }
  }

  /** An archive that cannot be opened stays in the list, with the reason as its fault. */
  private async entriesIn(parent: StoredEntry, depth: number): Promise<StoredEntry[] | undefined> {
    const { maxNesting } = this.budget;
    if (depth >= maxNesting) {
      parent.fault = `is an archive nested deeper than the limit of ${maxNesting} levels`;
      return undefined;
    }
    try {
      const entries = await readZipDirectory(await openNested(this.source, parent.location), this.budget);
      if (isDocument(entries)) return undefined;
      return entries.map((entry) => ({ ...entry, parent, location: { ...entry.location, within: parent.location } }));
    } catch (error) {
      if (!(error instanceof CarillonError) || BUDGET_REFUSAL.test(error.code as string)) throw error;
      parent.fault = `is an archive that cannot be opened. ${error.message}`;
      return undefined;
    }
  }
}

/**
 * Lists an archive, with the entries of every archive inside it in that one's place. They are known by content, and
 * `mayBeArchive` can spare the look at entries whose names rule it out.
 */
export function readNestedDirectory(
  source: ByteSource,
  limits: ArchiveLimits,
  mayBeArchive: (name: string) => boolean = () => true,
): Promise<StoredEntry[]> {
  return new NestedLister(source, limits, mayBeArchive).list();
}
