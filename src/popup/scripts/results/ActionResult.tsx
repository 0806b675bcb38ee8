import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { type ActionRow, type Column, formatCell, isNumeric, tableOf } from '../../../core/scripts/table';
import type { Value } from '../../../core/values/value';
import { outlineElement } from '../../../script-runner/inject';
import type { Frame } from '../../../script-runner/types';
import { Notice } from '../../../ui/Notice';
import { CopyButton } from './CopyButton';
import { Paged } from './Paged';

/** The end of a URL's path says more than its start. */
function fileName(url: string): string {
  const parsed = URL.parse(url);
  return parsed?.host ? (parsed.pathname.split('/').findLast(Boolean) ?? parsed.host) + parsed.search : url;
}

const classOf = (column: Column): string =>
  isNumeric(column) ? 'numeric' : column.format === 'url' || column.format === 'code' ? 'wide ellipsis' : '';

export function ActionResult({ value, frame }: { value: Value; frame: Frame }): JSX.Element {
  const { summary, note, columns, rows } = useMemo(() => tableOf(value), [value]);
  const [missing, setMissing] = useState(false);
  const show = async (element: string): Promise<void> => {
    const shown = await outlineElement(frame, element);
    setMissing(!shown);
    if (shown) await chrome.tabs.update(frame.tabId, { active: true });
  };
  const cell = (row: ActionRow, column: Column, index: number): JSX.Element => {
    const text = formatCell(row, column);
    const label = column.format === 'url' ? fileName(text) : text;
    const { element } = row;
    return (
      <td key={column.key} class={classOf(column)} title={text}>
        {index === 0 && element ? (
          <button
            type="button"
            class="script-link ellipsis"
            title={`Outline ${text} in the page`}
            onClick={() => show(element)}
          >
            {label}
          </button>
        ) : (
          label
        )}
      </td>
    );
  };

  return (
    <>
      <div class="result-head">
        <h2>{summary}</h2>
        {rows.length > 0 && <CopyButton text={() => JSON.stringify(rows, null, 2)} />}
      </div>
      {note && <p class="muted">{note}</p>}
      {missing && <Notice>That element is not drawn, or has left the page.</Notice>}
      {rows.length > 0 && (
        <Paged total={rows.length}>
          {(count) => (
            <table class="result-table">
              <thead>
                <tr>
                  {columns.map((column) => (
                    <th key={column.key} class={classOf(column)}>
                      {column.title}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {rows.slice(0, count).map((row, i) => (
                  <tr key={i}>{columns.map((column, index) => cell(row, column, index))}</tr>
                ))}
              </tbody>
            </table>
          )}
        </Paged>
      )}
    </>
  );
}
