import type { components, operations } from '../generated/api.js';

type Schemas = components['schemas'];

export type Diagnostic = Schemas['Diagnostic'];
export type Handset = Schemas['Handset'];
export type Import = Schemas['Import'];
export type Inspection = Schemas['Inspection'];
export type Loss = Schemas['Loss'];
export type Principal = Schemas['Principal'];
export type Problem = Schemas['Problem'];
export type Scope = Schemas['Scope'];
export type Target = Schemas['Target'];
export type TargetInfo = Schemas['TargetInfo'];
export type Tone = Schemas['Tone'];
export type TreeNode = Schemas['TreeNode'];
export type Webhook = Schemas['Webhook'];

/** The query parameters of an operation. */
export type QueryOf<Name extends keyof operations> = NonNullable<operations[Name]['parameters']['query']>;
