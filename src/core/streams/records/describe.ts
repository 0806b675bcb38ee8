import { formatCount } from '../../units';
import type { Fact, Table, TaskView } from '../define';
import { cellOf, cellText, clipRow, type Row } from './row';
import type { RecordsResult } from './tally';

const SHOWN_COLUMNS = 60;
const SHOWN_CHARACTERS = 10_000;

function tableOf(title: string, rows: Row[], allColumns: string[]): Table {
  const columns = allColumns.slice(0, SHOWN_COLUMNS);
  const cut = allColumns.length > SHOWN_COLUMNS ? `, first ${SHOWN_COLUMNS} of ${allColumns.length} columns` : '';
  const cells = (row: Row): string[] => columns.map((column) => cellText(cellOf(row, column)));
  return {
    title: title + cut,
    columns,
    rows: rows.map((row) => cells(clipRow(row, SHOWN_CHARACTERS))),
    exportable: true,
  };
}

export function describeRecords(
  result: RecordsResult,
  { seconds, live }: { seconds: number; live: boolean },
): TaskView {
  const { count, columns, head, tail, latest, bad, badCount, found, line, endedBy, path } = result;
  const rows = tail?.toReversed() ?? head;
  const title = tail ? 'Newest first' : count > head.length ? `First ${head.length}` : 'Records';
  const tables = [
    latest ? tableOf(`Latest by ${latest.column}`, latest.rows, columns) : tableOf(title, rows, columns),
    {
      title: `${formatCount(badCount, 'bad record')}${badCount > bad.length ? `, first ${bad.length}` : ''}`,
      columns: ['Source', 'Line', 'Problem'],
      rows: bad.map((record) => [record.source, String(record.line), record.message]),
    },
  ];
  const perSecond = (result.outOf ?? count) / Math.max(seconds, 0.001);
  const facts: (Fact | false)[] = [
    found === undefined && {
      label: 'Rate',
      value: `${perSecond.toLocaleString('en', { maximumSignificantDigits: 3 })} a second`,
    },
    line !== undefined && { label: 'First at', value: `line ${line.toLocaleString('en')}` },
    found === undefined && endedBy === 'limit' && { label: 'Ended', value: 'at the limit' },
    endedBy === 'stop' && { label: 'Ended', value: 'stopped before the end of the stream' },
    path !== undefined && { label: 'Exported to', value: path, code: true },
  ];
  const counted =
    result.outOf === undefined
      ? formatCount(count, 'record')
      : `${count.toLocaleString('en')} of ${formatCount(result.outOf, 'record')}`;
  const missing = endedBy === 'stop' ? 'No match before the stop' : 'No match';
  return {
    headline: found === false ? missing : `${counted}${badCount ? `, ${badCount.toLocaleString('en')} bad` : ''}`,
    answer: found === undefined ? undefined : found ? 'yes' : 'no',
    noMatch: found === false,
    ...(endedBy === 'stop' && { stopped: true }),
    facts: facts.filter((fact) => fact !== false),
    tables: tables
      .filter((table) => table.rows.length)
      .map((table) => (table.exportable && (live || endedBy === 'stop') ? { ...table, incomplete: true } : table)),
  };
}
