// The sampler and the effects are one module, so that they share their buses without a copy.
export { freeAll } from './arena';
export { busAddress, clearBuses } from './buses';
export * from './chorus';
export * from './reverb';
export * from './sampler';
