import { COST } from '../../activities/platform/access/passwords.js';

// A real hash takes a third of a second, and the tests make hundreds. Commands that they start keep the real cost.
Object.assign(COST, { N: 2 ** 10, p: 1 });
