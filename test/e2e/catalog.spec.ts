import './topics/tones.js';
import './topics/rights.js';
import './topics/storefront.js';
// Last, since it leaves a large catalog.
import './topics/search.js';
