import type { Fitting } from '#catalog';
import { CarillonError, type ParsedFile } from '#formats';
import { TARGET_INFO, type TargetName } from '#media';

/** These are written straight from the song's columns. Every other makes objects for each note. */
const COPYING_TARGETS: ReadonlySet<TargetName> = new Set(['smf', 'smf0', 'smf1', 'rmid', 'xmf', 'xmf0', 'xmf1']);

/** What the hungriest of the others, the SMAF profiles, need for a note. */
const BYTES_AN_EVENT = 800;

function mostEventsIn(memoryBytes: number): number {
  return Math.floor(memoryBytes / BYTES_AN_EVENT);
}

/** Whether there is room to make objects for each of a song's notes. */
export function hasRoomForNotes({ song }: ParsedFile, memoryBytes: number): boolean {
  return song.events.length <= mostEventsIn(memoryBytes);
}

/** Refuses at once a conversion that would only run out of memory after many seconds. */
export function assertRoomToConvert(file: ParsedFile, to: TargetName, fitting: Fitting, memoryBytes: number): void {
  const isPlain = Object.values(fitting).every((option) => option === undefined);
  if (TARGET_INFO[to].rendered || (isPlain && (COPYING_TARGETS.has(to) || to === file.format.name))) return;
  if (hasRoomForNotes(file, memoryBytes)) return;
  const most = mostEventsIn(memoryBytes);
  const message = `The limit is ${most} notes and other events for a conversion to ${to}; this has ${file.song.events.length}`;
  throw new CarillonError('limit-events', `${message}. It grows with the memory that a job may take`);
}
