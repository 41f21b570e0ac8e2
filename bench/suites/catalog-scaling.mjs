// Search and paging over HTTP, 50 tones a page, in wall time. Filling the catalogs takes minutes and some 5 GB of disk.
import { percentile } from '../measure.mjs';
import { timeQueries } from '../support/catalog-queries.mjs';
import { fillCatalog } from '../support/large-catalog.mjs';
import { milliseconds, startStack } from '../support/service.mjs';

export const slow = true;

const SIZES = [100_000, 1_000_000];
const WARM_UP_ROUNDS = 50;
const ROUNDS = 200;

function row(work, [small, large]) {
  const [peer, ours] = [small, large].map((times) => percentile(times, 0.95));
  return {
    work: `${work} at 1,000,000 tones, 95th percentile`,
    against: 'the same at 100,000',
    ours: milliseconds(ours),
    peer: milliseconds(peer),
    ratio: ours / peer,
  };
}

export default async function* catalogScaling() {
  const catalogs = [];
  try {
    for (const size of SIZES) {
      const stack = await startStack({ embedded: true, env: { CARILLON_WORKERS: '0' } });
      catalogs.push({ stack, size });
      await fillCatalog(stack, size);
    }
    await timeQueries(catalogs, WARM_UP_ROUNDS, 1);
    for (const [group, kinds] of Object.entries(await timeQueries(catalogs, ROUNDS, 2))) {
      const together = SIZES.map((_, which) => Object.values(kinds).flatMap((times) => times[which]));
      yield { ...row(group, together), atMost: 2 };
      for (const [kind, times] of Object.entries(kinds)) yield row(`${group} (${kind})`, times);
    }
  } finally {
    for (const { stack } of catalogs) await stack.stop();
  }
}
