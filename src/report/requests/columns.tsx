import type { ComponentChildren, JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import { formatBytes, formatDuration } from '../../core/units';
import type { RequestRow } from '../../core/weight/report';
import type { Sort } from '../../core/weight/request-query';
import { formatRowSize, TYPE_LABELS } from '../../core/weight/words';
import { Swatch, typeColor } from '../../ui/Swatch';
import { shownName } from './shown-text';
import type { Timeline } from './timeline';

export interface Column {
  key: Sort['key'];
  label: string;
  /** Flush right, and sorted largest first. */
  numeric?: true;
  cell(row: RequestRow, timeline: Timeline): ComponentChildren;
}

const FREE = { hit: 'cache', 'service-worker': 'worker' } as const;

const nameCell = (row: RequestRow): JSX.Element => (
  <>
    <Swatch type={row.type} /> {shownName(row)}
  </>
);

function sizeCell(row: RequestRow): ComponentChildren {
  const size = formatRowSize(row);
  if (row.cache in FREE && row.transferBytes === 0)
    return <span class="muted">({FREE[row.cache as keyof typeof FREE]})</span>;
  return row.transferBytes === null ? <span class="doubt">{size}</span> : size;
}

function timingCell(row: RequestRow, timeline: Timeline): JSX.Element {
  const [start, firstByte, end] = timeline.place(row);
  const style = {
    marginLeft: `${98 * start}%`,
    width: `${98 * (end - start)}%`,
    '--waiting': `${(100 * (firstByte - start)) / (end - start || 1)}%`,
    '--color': typeColor(row.type),
  };
  return <span class="timing" style={style} role="img" aria-label={`Starts at ${formatDuration(row.startMs)}`} />;
}

const statusOf = ({ state, status, folded }: RequestRow): string =>
  state === 'failed' ? 'failed' : String(status ?? (state === 'open' && !folded ? 'open' : '–'));

export const COLUMNS: Column[] = [
  { key: 'name', label: 'Name', cell: nameCell },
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
  {
    key: 'time',
    label: 'Time',
    numeric: true,
    cell: ({ durationMs }) => (durationMs === null ? '–' : formatDuration(durationMs)),
  },
  { key: 'start', label: 'Start', cell: timingCell },
];
