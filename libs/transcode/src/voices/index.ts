export { withClosestPrograms } from './closest.js';
export { VOICE_LOSSES } from '../reports/voices-codes.js';
