import './topics/deliveries.js';
import './topics/versions.js';
