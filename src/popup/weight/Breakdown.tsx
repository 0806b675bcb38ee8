// The parts of the Weight view that the summary alone can draw.

import type { JSX } from 'preact';
import { percentilesOf, scalePosition, standing } from '../../core/report/almanac';
import { lostRequests } from '../../core/report/failed-requests';
import type { Summary, TypeShare } from '../../core/report/summary';
import { isLowerBound } from '../../core/report/totals';
import { TYPE_LABELS } from '../../core/report/words';
import { formatBound, formatBytes, formatCount, formatWhole } from '../../core/units';
import { Times } from '../../ui/report/Times';
import { Swatch, typeColor } from '../../ui/Swatch';

export function TypeBar({ types }: { types: TypeShare[] }): JSX.Element {
  return (
    <section aria-label="By type">
      <div class="type-bar">
        {types.map(
          ({ type, bytes }) =>
            bytes > 0 && <span key={type} style={{ flexGrow: bytes, background: typeColor(type) }} />,
        )}
      </div>
      <ul class="type-legend">
        {types.map(({ type, bytes, requests, lowerBound }) => (
          <li key={type} title={formatCount(requests, 'request')}>
            <Swatch type={type} />
            <span class="ellipsis">{TYPE_LABELS[type]}</span>
            <span class="muted">{formatBound(bytes, lowerBound)}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

/** Where a first visit stands among the Web Almanac's percentiles. */
export function Standing({ summary }: { summary: Summary }): JSX.Element | null {
  const { bytes, lowerBound, estimated } = summary.firstVisit;
  const device = summary.conditions?.device ?? 'desktop';
  const steps = percentilesOf(device);
  if (summary.wrongPage || lostRequests(summary)) return null;
  const scale = steps.map((step) => `${step.percentile}% of ${device} pages: up to ${formatBytes(step.bytes)}`);
  return (
    <section class="standing" aria-label="Among other pages" title={scale.join('\n')}>
      <p>
        {standing(bytes, lowerBound, device)}
        <small class="muted">
          Web Almanac 2025, {estimated ? 'as a first visit' : `median ${formatBytes(steps[2]?.bytes ?? 0)}`}
        </small>
      </p>
      {(!lowerBound || bytes > (steps[0]?.bytes ?? 0)) && (
        <div class="standing-scale">
          {steps.map(({ percentile }) => (
            <i key={percentile} style={{ left: `${percentile}%` }} />
          ))}
          <b style={{ left: `${scalePosition(bytes, device)}%` }} />
        </div>
      )}
    </section>
  );
}

export function TotalFacts({ summary }: { summary: Summary }): JSX.Element {
  const { totals, partial, cached, thirdPartyBytes, decodedLowerBound } = summary;
  const lowerBound = isLowerBound(summary);
  const share = Math.round((100 * thirdPartyBytes) / (totals.transferBytes || 1));
  const hits = formatCount(cached.requests, 'request');
  const facts = [
    ['Decoded', formatBound(totals.decodedBytes, decodedLowerBound), 'After decompression, cached files included'],
    ['Requests', `${partial ? '≥ ' : ''}${formatWhole(totals.requests)}`, 'Each redirect counts as one'],
    [
      'Cache saved',
      cached.lowerBound && cached.bytes === 0 ? hits : formatBound(cached.bytes, cached.lowerBound),
      `The cache answered ${hits}`,
    ],
    [
      'Third party',
      `${lowerBound ? '≈ ' : ''}${share === 0 && thirdPartyBytes > 0 ? '< 1' : share}%`,
      `${formatBound(thirdPartyBytes, lowerBound)} from other sites${lowerBound ? ', as a share of the known bytes' : ''}`,
    ],
  ];
  return (
    <>
      <Times timing={summary.timing} />
      <dl class="weight-facts">
        {facts.map(([name, value, hint]) => (
          <div key={name} title={hint}>
            <dt class="muted">{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}
