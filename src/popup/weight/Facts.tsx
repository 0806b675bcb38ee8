import type { JSX } from 'preact';
import { formatBound, formatCount, formatWhole } from '../../core/units';
import type { Summary } from '../../core/weight/summary';
import { isLowerBound } from '../../core/weight/totals';

export function Facts({ summary }: { summary: Summary }): JSX.Element {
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
    <dl class="weight-facts">
      {facts.map(([name, value, hint]) => (
        <div key={name} title={hint}>
          <dt class="muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
