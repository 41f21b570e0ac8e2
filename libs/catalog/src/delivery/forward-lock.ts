import { FORMAT_INFO } from '#media';
import type { Download } from '../tones/renditions.js';

const [MESSAGE_TYPE] = FORMAT_INFO.dm.mediaTypes;

/** A download that may be sent between two pieces of ASCII. `bytes` counts those too, and `sha256` does not. */
export type Parcel = Download & { envelope?: { before: string; after: string; mediaTypes: string[] } };

export function envelopeBytes({ envelope }: Parcel): number {
  return envelope ? envelope.before.length + envelope.after.length : 0;
}

/** The file in an OMA DRM 1.0 forward-lock message, which a handset will not let its user send on. */
export function forwardLocked(file: Download): Parcel {
  // No file holds its own hash, so none holds this boundary.
  const boundary = `lock${file.sha256.slice(0, 24)}`;
  const before = `--${boundary}\r\nContent-Type: ${file.mediaType}\r\nContent-Transfer-Encoding: binary\r\n\r\n`;
  const after = `\r\n--${boundary}--\r\n`;
  return {
    ...file,
    bytes: before.length + file.bytes + after.length,
    mediaType: `${MESSAGE_TYPE}; boundary=${boundary}`,
    fileName: file.fileName.replace(/[^.]*$/, FORMAT_INFO.dm.extensions[0]),
    envelope: { before, after, mediaTypes: [MESSAGE_TYPE, file.mediaType] },
  };
}
