import { tagAt } from '../../core/byte-reader.js';
import { enforceLimit } from '../../core/limits.js';
import { DiagnosticLog } from '../../reports/reports.js';
import type { XfLanguage } from '../../xf/languages.js';
import type { SmfContext } from '../codes.js';
import { readChunks } from '../read-chunks.js';
import { readTexts, type TextEvent } from '../texts.js';

/** The texts of the .XIH or .XKM file supplied with a song. Such a file is one chunk, and is known by its ID. */
export function sideFileTexts(id: 'XFIH' | 'XFKM', context: SmfContext, language?: XfLanguage): TextEvent[] {
  const file = context.sideFiles.find(({ bytes }) => tagAt(bytes, 0) === id);
  if (!file) return [];
  enforceLimit(context.limits, 'maxFileBytes', file.bytes.length);
  const diagnostics = new DiagnosticLog();
  const content = readChunks(file.bytes, 0, { ...context, diagnostics, baseOffset: 0 });
  if (!diagnostics.repaired && content.chunks[0].kind === 'events') {
    return readTexts(content, context.encoding, language).events;
  }
  const [{ message, offset }] = diagnostics.list();
  context.diagnostics.report('warning', 'smf-bad-side-file', 0, `${file.name}, byte ${offset}: ${message}`);
  return [];
}
