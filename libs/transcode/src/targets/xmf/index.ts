import type { Target } from '../../target.js';
import { mxmfTarget } from './mxmf.js';
import { rmidTarget } from './rmid.js';
import { xmfTarget, xmfTypeTarget } from './xmf.js';

export const XMF_TARGETS: readonly Target[] = [xmfTarget, xmfTypeTarget(0), xmfTypeTarget(1), mxmfTarget, rmidTarget];
