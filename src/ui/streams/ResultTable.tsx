import type { JSX } from 'preact';
import { stateKey, writeState } from '../../bridge/popup-state';
import { reportPageUrl, routes } from '../../bridge/report-routes';
import { guardedCount, guardedRemark, writeCsv } from '../../core/csv-write';
import type { Table } from '../../core/streams/define';
import { saveFile } from '../save-file';
import { useAttempt } from '../use-attempt';
import { currentOwner } from '../use-kept';

const CELL_CHARACTERS = 300;

/** Where the report page finds the table that it is to show at full width. */
export const WIDE_TABLE = 'table';

export interface WideTable {
  subject: string;
  table: Table;
}

async function openWide(wide: WideTable): Promise<void> {
  const owner = await currentOwner();
  await writeState(stateKey(owner, WIDE_TABLE), wide);
  await chrome.tabs.create({ url: reportPageUrl(routes.table(owner)) });
}

/** Answers with a remark where the file differs from the table. */
export function exportRows({ columns, rows, incomplete }: Table): string | undefined {
  const lines = [columns, ...rows];
  saveFile(`${incomplete ? 'incomplete ' : ''}records.csv`, new Blob([writeCsv(lines)], { type: 'text/csv' }));
  const guarded = guardedCount(lines.flat());
  return guarded > 0 ? guardedRemark(guarded) : undefined;
}

export function ResultTable({ table, subject }: WideTable): JSX.Element {
  const { title, columns, rows, exportable } = table;
  const [attempt, outcome] = useAttempt();
  return (
    <div class="stream-table">
      <div class="stream-line">
        <span class="muted ellipsis">{title}</span>
        {exportable && (
          <button type="button" class="button small quiet" onClick={() => attempt(() => exportRows(table))}>
            Export these rows
          </button>
        )}
        {rows.length > 1 && (
          <button
            type="button"
            class="button small quiet"
            title="Open in a tab, where it can be sorted"
            onClick={() => attempt(() => openWide({ subject, table }))}
          >
            Full width
          </button>
        )}
      </div>
      {outcome}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard */}
      <div class="scroller" tabIndex={0}>
        <table aria-label={title}>
          <thead>
            <tr>
              {columns.map((column) => (
                <th key={column} scope="col">
                  {column.slice(0, CELL_CHARACTERS)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, i) => (
              <tr key={i}>
                {row.map((cell, j) => (
                  <td key={j}>{cell.length > CELL_CHARACTERS ? `${cell.slice(0, CELL_CHARACTERS)}…` : cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
