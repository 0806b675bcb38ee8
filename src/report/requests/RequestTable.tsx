import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RequestRow } from '../../core/weight/report';
import { type Sort, sortRows } from '../../core/weight/request-query';
import { COLUMNS, type Column } from './columns';
import { type Selection, selectByKey } from './selection';
import { type Timeline, timelineOf } from './timeline';
import { useSize } from './use-size';

const ROW_HEIGHT = 28;
/** Rows drawn beyond each edge, so that a quick scroll shows no gap. */
const OVERSCAN = 12;

function HeaderCell({ column, sort, onSort }: { column: Column; sort: Sort; onSort(sort: Sort): void }): JSX.Element {
  const { key, label, numeric = false } = column;
  const active = sort.key === key;
  const direction = sort.descending ? 'descending' : 'ascending';
  return (
    <th scope="col" class={numeric ? `${key} number` : key} aria-sort={active ? direction : undefined}>
      <button type="button" onClick={() => onSort({ key, descending: active ? !sort.descending : numeric })}>
        {label}
      </button>
    </th>
  );
}

/** Made once for each row that scrolls into view. */
function Cells({ row, timeline }: { row: RequestRow; timeline: Timeline }): JSX.Element[] {
  return useMemo(
    () =>
      COLUMNS.map(({ key, numeric, cell }) => (
        <td key={key} class={numeric ? 'ellipsis number' : 'ellipsis'}>
          {cell(row, timeline)}
        </td>
      )),
    [row, timeline],
  );
}

/** Draws only the rows in view. */
export function RequestTable({ rows, ...selection }: Selection & { rows: RequestRow[] }): JSX.Element {
  const [sort, setSort] = useState<Sort>({ key: 'transferred', descending: true });
  const sorted = useMemo(() => sortRows(rows, sort), [rows, sort]);
  const timeline = useMemo(() => timelineOf(rows), [rows]);
  const scroller = useRef<HTMLDivElement>(null);
  const [, height] = useSize(scroller);
  const [topRow, setTopRow] = useState(0);
  const { selected, onSelect } = selection;
  const index = selected ? sorted.indexOf(selected) : -1;

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    // The header covers one row's height at the top.
    const top = Math.max(0, index) * ROW_HEIGHT;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + 2 * ROW_HEIGHT - element.clientHeight));
    setTopRow(Math.floor(element.scrollTop / ROW_HEIGHT));
  }, [index, sorted]);

  const count = Math.ceil(height / ROW_HEIGHT) + 2 * OVERSCAN;
  const first = Math.max(0, Math.min(topRow - OVERSCAN, sorted.length - count));
  const shown = sorted.slice(first, first + count);
  const spacer = (hidden: number): JSX.Element => (
    <tbody aria-hidden="true" style={{ height: `${hidden * ROW_HEIGHT}px` }} />
  );
  return (
    <div
      ref={scroller}
      class="request-table"
      style={{ '--row-height': `${ROW_HEIGHT}px` }}
      onScroll={({ currentTarget }) => setTopRow(Math.floor(currentTarget.scrollTop / ROW_HEIGHT))}
    >
      <table
        // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA allows a table to be a grid.
        role="grid"
        aria-label="Requests"
        aria-rowcount={sorted.length + 1}
        aria-activedescendant={selected && shown.includes(selected) ? `request-${index}` : undefined}
        tabIndex={0}
        onKeyDown={selectByKey(sorted, selection)}
      >
        <thead>
          <tr aria-rowindex={1}>
            {COLUMNS.map((column) => (
              <HeaderCell key={column.key} column={column} sort={sort} onSort={setSort} />
            ))}
          </tr>
        </thead>
        {spacer(first)}
        <tbody>
          {shown.map((row, i) => (
            <tr
              key={row.id}
              id={`request-${first + i}`}
              aria-rowindex={first + i + 2}
              aria-selected={row === selected}
              onClick={() => onSelect(row)}
            >
              <Cells row={row} timeline={timeline} />
            </tr>
          ))}
        </tbody>
        {spacer(sorted.length - first - shown.length)}
      </table>
    </div>
  );
}
