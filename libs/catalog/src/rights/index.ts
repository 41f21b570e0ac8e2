// The checks alone, for a task that reads a manifest and should not load the database's client to do so.
export { Refusal } from '../refusal.js';
export * from './checks.js';
export * from './countries.js';
export * from './offers.js';
