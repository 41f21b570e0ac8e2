export { cmx } from './cmx.js';
export { drmMessage } from './drm-message.js';
export { rmf } from './rmf.js';
export { unwrapped, wrapperFormat } from './wrapper.js';
