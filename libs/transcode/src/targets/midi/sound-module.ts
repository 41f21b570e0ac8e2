import {
  isMasterShift,
  MidiStatus,
  type ParsedFile,
  shiftsKeys,
  withDrumLevelsInVelocities,
  withTransposedKeys,
} from '#formats';
import type { TargetDescriptor } from '#media';
import { innerSmf } from './inner-smf.js';
import { messageAt } from './stored-events.js';

/** The GS and XG parameters that a file stores. Its song has only their effects. */
function moduleParametersOf(file: ParsedFile): Parameters<typeof shiftsKeys>[0][] {
  const document = innerSmf(file);
  const found = [];
  for (let row = 0; document && row < document.events.length; row++) {
    const message = document.events.status[row] === MidiStatus.Exclusive ? messageAt(document, row) : undefined;
    if (message?.type === 'gsParameter' || message?.type === 'xgParameter') found.push(message);
  }
  return found;
}

/**
 * Whether a handset would play a file's own SMF wrongly: it ignores these settings, and those of GS and XG. A file that
 * is already in the target's format is trusted, unless it would play in another key.
 */
export function needsSoundModule(file: ParsedFile, target: TargetDescriptor): boolean {
  const [{ song }, parameters] = [file, moduleParametersOf(file)];
  if (target.format === file.format.name) return parameters.some(shiftsKeys) || song.messages.some(isMasterShift);
  const isModules = song.messages.some((message) => message.type === 'reset' && !message.standard.startsWith('gm'));
  return isModules || parameters.length > 0 || withDrumLevelsInVelocities(withTransposedKeys(song)) !== song;
}
