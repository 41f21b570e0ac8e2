/** How a kind of file is named and served. In both lists the usual spelling comes first. */
export interface FileType {
  extensions: readonly string[];
  mediaTypes: readonly string[];
}

/** What a handset can be sent: a target, or a tone rendered as audio. */
export interface Deliverable extends FileType {
  /** Set where a handset that asks for its media type is offered it. The higher, the more of a tone it keeps. */
  richness?: number;
}

/** The names in a table of descriptors, in its order, typed as schemas want them. */
export function namesOf<Name extends string>(table: Record<Name, unknown>): readonly [Name, ...Name[]] {
  return Object.keys(table) as [Name, ...Name[]];
}
