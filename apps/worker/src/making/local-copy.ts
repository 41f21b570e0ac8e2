import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Copies content to a temporary file that lasts as long as `use`. It has no name, so a crash leaves nothing behind. */
export async function withLocalCopy<Result>(
  content: () => Promise<AsyncIterable<Uint8Array>>,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const path = join(tmpdir(), `carillon-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    await unlink(path);
    for await (const piece of await content()) await file.writeFile(piece);
    return await use(file);
  } finally {
    await file.close();
  }
}
