/** libopus as WebAssembly. The build writes this module, from the file that @evan/opus ships. */
export const LIBOPUS_BASE64: string;
