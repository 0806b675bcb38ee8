import type { JSX } from 'preact';
import { writeCsv } from '../../core/formats/csv-write';
import type { Table } from '../../core/streams/define';
import { saveFile } from '../save-file';

const CELL_CHARACTERS = 300;

export function ResultTable({ table: { title, columns, rows, exportable } }: { table: Table }): JSX.Element {
  const save = (): void => saveFile('records.csv', new Blob([writeCsv([columns, ...rows])], { type: 'text/csv' }));
  return (
    <div class="stream-table">
      <div class="stream-line">
        <span class="muted ellipsis">{title}</span>
        {exportable && (
          <button type="button" class="button small quiet" onClick={save}>
            Export these rows
          </button>
        )}
      </div>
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
