import { Status } from '../midi/messages.js';

// Real files have data bytes above 127. A number then loses its top bit, and a level is taken as full.

export function playedFirstByte(status: number, data1: number): number {
  return (status & 0xf0) === Status.ChannelPressure ? Math.min(data1, 127) : data1 & 0x7f;
}

export function playedSecondByte(data2: number): number {
  return Math.min(data2, 127);
}
