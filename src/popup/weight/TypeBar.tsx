import type { JSX } from 'preact';
import { formatBound, formatCount } from '../../core/units';
import type { TypeShare } from '../../core/weight/summary';
import { TYPE_LABELS } from '../../core/weight/words';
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
