// First, since it counts requests and tones from zero.
import './topics/operations.js';
import './topics/handsets.js';
import './topics/neighbours.js';
