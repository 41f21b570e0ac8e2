import { describe } from '@jest/globals';
import { itSurvivesFaults } from './faults.js';

describe('on external services', () => itSurvivesFaults('external'));
