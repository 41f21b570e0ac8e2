import { isMainThread } from 'node:worker_threads';
import type { SoundBank } from '#formats';
import { loadBankFile, loadDefaultBank, openSharedBank, type shareBank } from '#render/node';

export interface ThreadData {
  bank?: Awaited<ReturnType<typeof shareBank>>;
}

let loading: Promise<SoundBank> | undefined;

async function load(path: string | undefined): Promise<SoundBank> {
  const shared = isMainThread ? undefined : ((await import('piscina')).workerData as ThreadData).bank;
  if (shared) return openSharedBank(shared);
  return path === undefined ? loadDefaultBank() : loadBankFile(path);
}

/** The command's General MIDI bank, loaded once. */
export function commandBank(path: string | undefined): Promise<SoundBank> {
  return (loading ??= load(path));
}
