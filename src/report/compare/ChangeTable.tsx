import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Difference } from '../../core/comparison/compare';
import type { Totals } from '../../core/report/report';
import { formatSum } from '../../core/report/words';
import { ChangeFigure } from '../../ui/report/ChangeFigure';

const FIRST_ROWS = 10;
const MORE_ROWS = 200;

interface Props<Row> {
  title: string;
  /** The heading of the first column. */
  subject: string;
  changes: Row[];
  name(change: Row): ComponentChildren;
  /** Whether each of the two reports may lack whole requests. */
  partial?: readonly [boolean, boolean];
  neutral: boolean;
}

const sizeOf = (totals: Totals, partial?: boolean): string => (totals.requests ? formatSum(totals, partial) : '–');

export function ChangeTable<Row extends Difference>({
  title,
  subject,
  changes,
  name,
  partial,
  neutral,
}: Props<Row>): JSX.Element | null {
  const [limit, setLimit] = useState(FIRST_ROWS);
  if (changes.length === 0) return null;
  return (
    <section class="changes" aria-label={title}>
      <h2>{title}</h2>
      <table>
        <thead>
          <tr>
            <th scope="col">{subject}</th>
            {['Before', 'After', 'Change'].map((label) => (
              <th key={label} scope="col" class="number">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {changes.slice(0, limit).map((change, i) => (
            <tr key={i}>
              <td class="ellipsis">{name(change)}</td>
              <td class="number">{sizeOf(change.before, partial?.[0])}</td>
              <td class="number">{sizeOf(change.after, partial?.[1])}</td>
              <td class="number">
                <ChangeFigure {...change} neutral={neutral} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {changes.length > limit && (
        <button type="button" class="button small quiet" onClick={() => setLimit(limit + MORE_ROWS)}>
          Show more ({(changes.length - limit).toLocaleString('en')} left)
        </button>
      )}
    </section>
  );
}
