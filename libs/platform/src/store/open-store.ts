import { join } from 'node:path';
import type { Settings } from '../settings/settings.js';
import { FolderAdapter } from './folder-adapter.js';
import { ObjectStore } from './object-store.js';
import { Scratch } from './scratch.js';

export function folderStore(root: string): ObjectStore {
  const adapter = new FolderAdapter(root);
  return new ObjectStore(adapter, adapter.scratch);
}

/** S3 when that is configured, and otherwise a folder in the data folder. */
export async function openStore(settings: Settings): Promise<ObjectStore> {
  if (!settings.s3Endpoint) return folderStore(join(settings.data, 'objects'));
  const { S3Adapter } = await import('./s3/s3-adapter.js');
  return new ObjectStore(
    new S3Adapter(new URL(settings.s3Endpoint), settings),
    new Scratch(join(settings.data, 'incoming')),
  );
}
