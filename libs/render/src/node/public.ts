// What `carillon/render/node` promises its users. Sibling projects import index.ts instead.
export { loadBankFile, loadDefaultBank, openSharedBank, shareBank, BANK_ERRORS } from './index.js';
export type { BankOptions, SharedBank } from './index.js';
