import { isFormat, type ParsedFile } from './core/index.js';
import { mfiWithRights } from './mfi/header.js';
import { mfiFormat } from './mfi/index.js';
import { otaFormat } from './ota/index.js';
import { smafFormat } from './smaf/index.js';
import { smafWithRights } from './smaf/info/edit-rights.js';
import { smfFormat } from './smf/index.js';
import { withoutPreamble } from './smf/preamble.js';

function rewritten<Document>(file: ParsedFile<Document>, document: Document): ParsedFile {
  return { ...file, document, bytes: file.format.write(document), wrapper: undefined };
}

/**
 * The file as it can be handed on alone: without what wraps it, and with a wrapper's copy restriction in its own flags.
 * Undefined where it has no such flags, so that only a trip through its song can carry the restriction.
 */
export function standaloneFile(file: ParsedFile): ParsedFile | undefined {
  const { rights } = file.song;
  if (file.wrapper?.noTransfer) {
    if (isFormat(file, mfiFormat)) return rewritten(file, mfiWithRights(file.document, rights));
    const document = isFormat(file, smafFormat) ? smafWithRights(file.document, rights) : undefined;
    return document && rewritten(file, document);
  }
  if (isFormat(file, smfFormat) && file.document.preamble.length > 0)
    return rewritten(file, withoutPreamble(file.document));
  if (isFormat(file, otaFormat) && file.document.messages)
    return rewritten(file, { ...file.document, messages: undefined });
  return file;
}
