// Internals that were released, and so stay. TypeScript heeds the tag on a name, and not on a whole statement.
export { /** @deprecated */ rankParts } from './index.js';
