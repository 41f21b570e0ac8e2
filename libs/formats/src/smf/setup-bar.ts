import { FormatError } from '../core/errors.js';
import { encodeExclusive } from '../midi/exclusive/exclusive.js';
import { ALL_DEVICES } from '../midi/exclusive/layout.js';
import { Status } from '../midi/messages.js';
import { DRUM_CHANNEL } from '../song/controllers.js';
import { SETUP_BAR_TEMPO } from './conventions.js';
import { META, type SmfDocument, smfTracks } from './document.js';
import { assembleSmf, TrackDraft } from './draft.js';
import { MetaType } from './meta.js';

/** What is about the whole song, and so stays at tick 0. */
const HEADING: readonly number[] = [MetaType.Text, MetaType.Copyright, MetaType.TrackName];
/** GM Lite 4.1.7 prints this byte as 24 among hexadecimal ones. */
const CLOCKS_PER_CLICK = 0x24;

/**
 * A format 0 document behind a set-up bar (GM Lite 4.1.7): a reset, then, from 125 ms on, the settings that the song
 * opened with, each at a tick of its own. The document must state its metre and tempo at tick 0.
 */
export function withSetupBar(document: SmfDocument): SmfDocument {
  const { events, header } = document;
  if (header.format !== 0 || !('ticksPerQuarter' in header.division)) {
    throw new FormatError('unwritable', 'A set-up bar needs format 0, with ticks that divide a quarter note');
  }
  const bar = header.division.ticksPerQuarter;
  const track = new TrackDraft();
  track.meta(0, {
    type: 'timeSignature',
    numerator: 1,
    denominator: 4,
    clocksPerClick: CLOCKS_PER_CLICK,
    notated32nds: 8,
  });
  track.meta(0, { type: 'tempo', microsPerQuarter: SETUP_BAR_TEMPO });
  track.exclusive(0, encodeExclusive({ type: 'gmOn', device: ALL_DEVICES }));

  const [{ firstRow, endRow }] = smfTracks(document);
  const playing = new Set<number>();
  let freeTick = Math.ceil(bar / 2);
  for (let row = firstRow; row < endRow; row++) {
    const [tick, status] = [events.tick[row], events.status[row]];
    // GM Lite 3.2.2: the rhythm channel has no programs.
    if (status === (Status.Program | DRUM_CHANNEL)) continue;
    if (status < Status.KeyPressure) playing.add(status & 0x0f);
    const isSetting = tick === 0 && status < Status.Exclusive && !playing.has(status & 0x0f);
    const isHeading = tick === 0 && status === META && HEADING.includes(events.data1[row]);
    track.copy(events, row, isHeading ? 0 : isSetting && freeTick < bar ? freeTick++ : bar + tick);
  }
  return assembleSmf(0, header.division, [track]);
}
