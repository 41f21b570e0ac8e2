import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createGunzip } from 'node:zlib';
import { contentKey } from '../store/keys.js';
import { folderStore } from '../store/open-store.js';
import { readBackupManifest } from './backup.js';

/** A file that a tone in a backup needs, and that the backup does not hold. */
export interface LackingFile {
  key: string;
  toneId: string;
  /** What the file is to the tone. */
  role: string;
}

const HASH = /\b([0-9a-f]{64})\b/g;

const REFERENCES = [
  { table: 'tones', tone: 'id', column: 'sha256', role: 'the original', hashes: HASH },
  { table: 'tones', tone: 'id', column: 'side_files', role: 'a side file', hashes: /"sha256": "(\w{64})"/g },
  { table: 'tones', tone: 'id', column: 'artwork_sha256', role: 'the artwork', hashes: HASH },
  { table: 'tone_snapshots', tone: 'tone_id', column: 'objects', role: 'a file of an earlier version', hashes: HASH },
  { table: 'renditions', tone: 'tone_id', column: 'sha256', role: 'a rendition', hashes: HASH },
];

/** Reads the backup's own tables: the database has moved on since, and may be that of an older version. */
export async function* lackingFiles(folder: string): AsyncGenerator<LackingFile> {
  const store = folderStore(join(folder, 'objects'));
  for (const { name, columns } of (await readBackupManifest(folder)).tables) {
    const references = REFERENCES.filter(({ table, column }) => table === name && columns.includes(column));
    if (references.length === 0) continue;
    const input = createReadStream(join(folder, 'tables', `${name}.tsv.gz`)).pipe(createGunzip());
    for await (const line of createInterface({ input })) {
      const cells = line.split('\t');
      const needed = references.flatMap(({ tone, column, role, hashes }) =>
        [...cells[columns.indexOf(column)].matchAll(hashes)].map(([, sha256]) => {
          return { key: contentKey(sha256), toneId: cells[columns.indexOf(tone)], role };
        }),
      );
      for (const file of needed) if (!(await store.stat(file.key))) yield file;
    }
  }
}
