import type { SoundBank } from '#formats';

/** The bank of a conversion that was given none. */
export async function defaultBank(): Promise<SoundBank | undefined> {
  return (await import('#render/node')).loadDefaultBank();
}
