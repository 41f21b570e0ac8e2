import type { ToneRecord } from '#catalog';
import type { ExportedTone } from './exported-tone.js';

/** A stored object and its place in the archive. */
export interface ExportFile {
  path: string;
  sha256: string;
  bytes: number;
}

/** Names that an import would take for a manifest or for litter, or that Windows reserves. */
const RESERVED = /^([.~]|(manifest|metadata|catalog|catalogue|thumbs|desktop|con|prn|aux|nul|com\d|lpt\d)(\.|$))/i;

/** A name that any system can unpack, and that a manifest's cell can hold. */
function portableName(name: string): string {
  const base = name.normalize('NFC').replace(/^.*[/\\]/s, '');
  const plain = base.replace(/[:*?"<>|\p{C}]|[^\S ]|^ |[. ]$/gu, '_');
  const short = [...plain].slice(-60).join('').trim() || 'tone';
  return RESERVED.test(short) ? `_${short}` : short;
}

/** Gives the files of one archive their paths. A side file that many tones share is there once. */
export class ExportLayout {
  readonly files: ExportFile[] = [];
  private readonly taken = new Set<string>();
  private readonly sidePaths = new Map<string, string>();

  add(tone: ToneRecord): Pick<ExportedTone, 'file' | 'sideFiles'> {
    const sideFiles = tone.sideFiles.map((side) => {
      const key = `${side.sha256}/${side.name}`;
      const file = this.sidePaths.get(key) ?? this.place('side-files', side.name, side);
      this.sidePaths.set(key, file);
      return { file, name: side.name };
    });
    return { file: this.place('tones', tone.fileName ?? tone.id, tone), sideFiles };
  }

  private place(folder: string, name: string, { sha256, bytes }: Omit<ExportFile, 'path'>): string {
    const portable = portableName(name);
    const key = `${folder}/${portable.normalize('NFKC').toLowerCase()}`;
    const path = this.taken.has(key) ? `${folder}-${this.files.length}/${portable}` : `${folder}/${portable}`;
    this.taken.add(key);
    this.files.push({ path, sha256, bytes });
    return path;
  }
}
