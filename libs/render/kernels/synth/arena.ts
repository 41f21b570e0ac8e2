// Memory is handed out in one direction, and taken back all at once, so that an instance can play song after song.

export function allocateZeroed(bytes: usize): usize {
  const address = heap.alloc(bytes);
  memory.fill(address, 0, bytes);
  return address;
}

/** Everything must be prepared again after this. */
export function freeAll(): void {
  heap.reset();
}
