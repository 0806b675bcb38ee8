import './table.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { readState, stateKey } from '../../bridge/popup-state';
import { sortResultRows } from '../../core/streams/sort-rows';
import { formatCount } from '../../core/units';
import { useLoaded } from '../../ui/report/use-loaded';
import { exportRows, WIDE_TABLE, type WideTable } from '../../ui/streams/ResultTable';
import { useAttempt } from '../../ui/use-attempt';
import { PageHeading, Pending } from '../Page';

const GONE = 'This table is no longer in memory. Open it again from the Streams view.';

/** A table from the Streams view, at full width and sortable. */
export function TableView({ owner }: { owner: string }): JSX.Element {
  const { value } = useLoaded(async () => (await readState<WideTable>(stateKey(owner, WIDE_TABLE))) ?? null, [owner]);
  const [order, setOrder] = useState<{ column: number; descending: boolean }>();
  const [attempt, outcome] = useAttempt();
  if (!value) return <Pending error={value === null ? GONE : undefined} />;

  const { subject, table } = value;
  const rows = order ? sortResultRows(table.rows, order.column, order.descending) : table.rows;
  const sortOf = (column: number): 'ascending' | 'descending' | undefined =>
    order?.column === column ? (order.descending ? 'descending' : 'ascending') : undefined;
  return (
    <>
      <PageHeading
        title={subject}
        subtitle={`${table.title} · sorting covers these ${formatCount(rows.length, 'row')}`}
        secret
      >
        <button type="button" class="button" onClick={() => attempt(() => exportRows({ ...table, rows }))}>
          Export these rows
        </button>
      </PageHeading>
      {outcome}
      <table class="wide-table" aria-label={table.title}>
        <thead>
          <tr>
            {table.columns.map((title, column) => (
              <th key={column} scope="col" aria-sort={sortOf(column)}>
                <button type="button" onClick={() => setOrder({ column, descending: sortOf(column) === 'ascending' })}>
                  {title}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              {row.map((cell, j) => (
                <td key={j}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}
