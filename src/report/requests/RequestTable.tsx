import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { plainText } from '../../core/formats/plain-text';
import type { RequestRow } from '../../core/report/report';
import { type Sort, sortRows } from '../../core/report/request-query';
import { formatRowSize, TYPE_LABELS } from '../../core/report/words';
import { formatBytes, formatDuration } from '../../core/units';
import { RequestGrid, RequestName, type Selection } from './RequestGrid';

interface RequestColumn {
  key: Sort['key'];
  label: string;
  /** Flush right, and sorted largest first. */
  numeric?: true;
  cell(row: RequestRow): ComponentChildren;
}

const FREE_SOURCES: Partial<Record<RequestRow['cache'], string>> = { hit: 'cache', 'service-worker': 'worker' };

export function sizeCell(row: RequestRow): ComponentChildren {
  const source = FREE_SOURCES[row.cache];
  if (source && row.transferBytes === 0) return <span class="muted">({source})</span>;
  return row.transferBytes === null ? <span class="doubt">{formatRowSize(row)}</span> : formatRowSize(row);
}

const statusOf = ({ state, status, folded, blocked }: RequestRow): string =>
  blocked ? 'blocked' : state === 'failed' ? 'failed' : String(status ?? (state === 'open' && !folded ? 'open' : '–'));

const COLUMNS: RequestColumn[] = [
  { key: 'name', label: 'Name', cell: (row) => <RequestName row={row} /> },
  { key: 'status', label: 'Status', cell: statusOf },
  { key: 'type', label: 'Type', cell: ({ type }) => TYPE_LABELS[type] },
  { key: 'owner', label: 'Owner', cell: ({ owner }) => plainText(owner) },
  { key: 'transferred', label: 'Transferred', numeric: true, cell: sizeCell },
  {
    key: 'decoded',
    label: 'Decoded',
    numeric: true,
    cell: ({ decodedBytes }) =>
      decodedBytes === null ? <span class="muted">unknown</span> : formatBytes(decodedBytes),
  },
  { key: 'start', label: 'Start', numeric: true, cell: ({ startMs }) => formatDuration(startMs) },
  {
    key: 'time',
    label: 'Time',
    numeric: true,
    cell: ({ durationMs }) => (durationMs === null ? '–' : formatDuration(durationMs)),
  },
];

const classOf = ({ key, numeric }: RequestColumn): string => `ellipsis ${key}${numeric ? ' number' : ''}`;

const cells = (row: RequestRow): JSX.Element[] =>
  COLUMNS.map((column) => (
    <td key={column.key} class={classOf(column)}>
      {column.cell(row)}
    </td>
  ));

function HeaderCell({
  column,
  sort,
  onSort,
}: {
  column: RequestColumn;
  sort: Sort;
  onSort(sort: Sort): void;
}): JSX.Element {
  const { key, label, numeric = false } = column;
  const active = sort.key === key;
  const direction = sort.descending ? 'descending' : 'ascending';
  const descending = active ? !sort.descending : numeric && key !== 'start';
  return (
    <th scope="col" class={classOf(column)} aria-sort={active ? direction : undefined}>
      <button type="button" onClick={() => onSort({ key, descending })}>
        {label}
      </button>
    </th>
  );
}

export function RequestTable({ rows, ...selection }: Selection & { rows: RequestRow[] }): JSX.Element {
  const [sort, setSort] = useState<Sort>({ key: 'transferred', descending: true });
  const sorted = useMemo(() => sortRows(rows, sort), [rows, sort]);
  return (
    <RequestGrid
      label="Requests"
      class="request-table"
      rows={sorted}
      order={`${sort.key} ${sort.descending} ${rows.length}`}
      header={COLUMNS.map((column) => <HeaderCell key={column.key} column={column} sort={sort} onSort={setSort} />)}
      cells={cells}
      {...selection}
    />
  );
}
