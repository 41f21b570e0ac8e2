import type { components, operations } from '../generated/api.js';

type Schemas = components['schemas'];

export type BulkOutcome = Schemas['BulkOutcome'];
export type BulkRequest = Schemas['BulkRequest'];
export type DeletedTone = Schemas['DeletedTone'];
export type Diagnostic = Schemas['Diagnostic'];
export type DownloadReport = Schemas['DownloadReport'];
export type Export = Schemas['Export'];
export type FieldChanges = Schemas['FieldChanges'];
export type Handset = Schemas['Handset'];
export type Import = Schemas['Import'];
export type Inspection = Schemas['Inspection'];
export type Loss = Schemas['Loss'];
export type Note = Schemas['Note'];
export type Offer = Schemas['Offer'];
export type Principal = Schemas['Principal'];
export type Problem = Schemas['Problem'];
export type Scope = Schemas['Scope'];
export type Target = Schemas['Target'];
export type Tone = Schemas['Tone'];
export type ToneEdit = Schemas['ToneEdit'];
export type ToneVersion = Schemas['ToneVersion'];
export type TreeNode = Schemas['TreeNode'];
export type Webhook = Schemas['Webhook'];

/** The query parameters of an operation. */
export type QueryOf<Name extends keyof operations> = NonNullable<operations[Name]['parameters']['query']>;
