import type { JSX } from 'preact';
import { formatBytes } from '../../core/units';
import { percentilesOf, scalePosition, standing } from '../../core/weight/almanac';

const PERCENTILES = percentilesOf('desktop');
const SCALE = PERCENTILES.map(
  ({ percentile, bytes }) => `${percentile}% of desktop pages: up to ${formatBytes(bytes)}`,
);

/** Where the page stands among the Web Almanac's percentiles. */
export function Standing({ bytes, lowerBound }: { bytes: number; lowerBound: boolean }): JSX.Element {
  return (
    <section class="standing" aria-label="Among other pages" title={SCALE.join('\n')}>
      <p>
        {standing(bytes, lowerBound)}
        <small class="muted">Web Almanac 2025, median {formatBytes(PERCENTILES[2]?.bytes ?? 0)}</small>
      </p>
      <div class="standing-scale">
        {PERCENTILES.map(({ percentile }) => (
          <i key={percentile} style={{ left: `${percentile}%` }} />
        ))}
        <b style={{ left: `${scalePosition(bytes)}%` }} />
      </div>
    </section>
  );
}
