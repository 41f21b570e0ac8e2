import { isMainThread } from 'node:worker_threads';
import { CarillonError, type SoundBank } from '#formats';
import { loadBankFile, loadDefaultBank, openSharedBank, type shareBank } from '#render/node';
import { describeSystemError } from './terminal.js';

export interface ThreadData {
  bank?: Awaited<ReturnType<typeof shareBank>>;
}

let loading: Promise<SoundBank> | undefined;

async function load(path: string | undefined): Promise<SoundBank> {
  const shared = isMainThread ? undefined : ((await import('piscina')).workerData as ThreadData).bank;
  if (shared) return openSharedBank(shared);
  if (path === undefined) return loadDefaultBank();
  try {
    return await loadBankFile(path);
  } catch (error) {
    throw new CarillonError('bank-unusable', `Cannot use the bank ${path}: ${describeSystemError(error)}`);
  }
}

/** The command's General MIDI bank, loaded once. */
export function commandBank(path: string | undefined): Promise<SoundBank> {
  return (loading ??= load(path));
}
