export * from './codes.js';
export { type ContentDescription, contentDescriptionOf, PLAYBACK_RESOURCES } from './content-description.js';
export { createXmf, type XmfParts } from './create.js';
export type {
  ManagedId,
  XmfBlock,
  XmfBody,
  XmfContents,
  XmfDocument,
  XmfMetaDataType,
  XmfMetaDatum,
  XmfNode,
  XmfReference,
  XmfUnpacker,
} from './document.js';
export { nameField as xmfNameField, statedFormat as xmfStatedFormat, XmfField, xmfFileType } from './fields.js';
export { xmfFormat } from './format.js';
export { type XmfResource, xmfNodes, xmfResources } from './resolve.js';
export { withOriginalLayout, withTracksFirst } from './smf-layout.js';
export { type XmfSequence, xmfSequence } from './to-song.js';
