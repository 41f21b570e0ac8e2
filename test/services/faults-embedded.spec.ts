import { describe } from '@jest/globals';
import { itSurvivesFaults } from './faults.js';

describe('on embedded services', () => itSurvivesFaults('embedded'));
