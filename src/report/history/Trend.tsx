import './trend.css';
import type { JSX } from 'preact';
import { routes } from '../../bridge/report-routes';
import { type HistoryEntry, isComparable } from '../../core/comparison/history-entry';
import { isLowerBound } from '../../core/report/totals';
import { describeMethod, formatDate, totalText } from '../../core/report/words';

const MAX_BARS = 24;

interface Props {
  /** The reports of one URL, the latest first. */
  entries: HistoryEntry[];
  current?: string | undefined;
}

/** A bar for each report, the earliest on the left. Those that do not compare with the current one are grey. */
export function Trend({ entries, current }: Props): JSX.Element | null {
  const shown = entries.slice(0, MAX_BARS);
  const reference = entries.find(({ id }) => id === current) ?? entries[0];
  if (!reference || shown.length < 2) return null;
  const largest = Math.max(1, ...shown.map(({ totals }) => totals.transferBytes));
  return (
    <figure class="trend">
      <div>
        {shown.toReversed().map((entry) => {
          const label = `${totalText(entry)}, ${describeMethod(entry)}, ${formatDate(entry.startedAt)}`;
          return (
            <a
              key={entry.id}
              href={routes.report(entry.id)}
              title={label}
              aria-current={entry.id === current}
              data-alike={isComparable(entry, reference)}
              data-lower-bound={isLowerBound(entry)}
              style={{ '--share': `${(100 * entry.totals.transferBytes) / largest}%` }}
            >
              <span class="visually-hidden">{label}</span>
            </a>
          );
        })}
      </div>
      <figcaption class="fine-print">Last {shown.length} reports</figcaption>
    </figure>
  );
}
