import { Voice } from './layout.js';

/** How an algorithm connects the operators, which count from 0. */
export interface Algorithm {
  operators: 2 | 4;
  routes: readonly Voice[];
  carriers: readonly number[];
  feedback: readonly number[];
}

/** By ALG. In the comments `>` modulates, `+` adds, and `*` has feedback. */
export const ALGORITHMS: readonly Algorithm[] = [
  // 1* > 2
  { operators: 2, routes: [Voice.Route12], carriers: [1], feedback: [0] },
  // 1* + 2
  { operators: 2, routes: [], carriers: [0, 1], feedback: [0] },
  // 1* + 2 + 3* + 4
  { operators: 4, routes: [], carriers: [0, 1, 2, 3], feedback: [0, 2] },
  // (1* + 2 > 3) > 4
  { operators: 4, routes: [Voice.Route23, Voice.Route14, Voice.Route34], carriers: [3], feedback: [0] },
  // 1* > 2 > 3 > 4
  { operators: 4, routes: [Voice.Route12, Voice.Route23, Voice.Route34], carriers: [3], feedback: [0] },
  // 1* > 2 + 3* > 4
  { operators: 4, routes: [Voice.Route12, Voice.Route34], carriers: [1, 3], feedback: [0, 2] },
  // 1* + 2 > 3 > 4
  { operators: 4, routes: [Voice.Route23, Voice.Route34], carriers: [0, 3], feedback: [0] },
  // 1* + 2 > 3 + 4
  { operators: 4, routes: [Voice.Route23], carriers: [0, 2, 3], feedback: [0] },
];
