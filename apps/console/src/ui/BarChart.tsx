import type { ReactNode } from 'react';

const BAR_SHARE = 0.8;

/** A bar for each named count. Pointing at one tells its figure. */
export function BarChart({ label, values }: { label: string; values: [name: string, count: number][] }): ReactNode {
  const [highestName, highest] = values.reduce((best, each) => (each[1] > best[1] ? each : best));
  return (
    <figure className="chart">
      <figcaption className="muted small">
        Peak of {highest.toLocaleString('en')} ({highestName})
      </figcaption>
      <svg role="img" aria-label={label} viewBox={`0 0 ${values.length} ${highest}`} preserveAspectRatio="none">
        {values.map(([name, count], index) => (
          <rect key={name} x={index + (1 - BAR_SHARE) / 2} y={highest - count} width={BAR_SHARE} height={count}>
            <title>{`${name}: ${count}`}</title>
          </rect>
        ))}
      </svg>
      <div className="row muted small">
        <span className="grow">{values[0][0]}</span>
        {values.length > 1 && values[values.length - 1][0]}
      </div>
    </figure>
  );
}
