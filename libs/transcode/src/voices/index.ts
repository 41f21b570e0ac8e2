export { withClosestPrograms } from './closest.js';
export { VOICE_LOSSES } from './codes.js';
