// What the renderer needs of Node: banks from files, their cache on disk, and sharing them between threads.
export {
  type BankOptions,
  loadBankFile,
  loadDefaultBank,
  openSharedBank,
  shareBank,
  type SharedBank,
} from './banks.js';
export { BANK_ERRORS } from './codes.js';
export { ffmpegShortcomings } from '../ffmpeg/run.js';
