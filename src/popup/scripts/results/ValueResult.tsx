import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatDuration } from '../../../core/units';
import { isPlain, toJson } from '../../../core/values/json';
import { cellPreview, fullText, type Grid, gridOf } from '../../../core/values/preview';
import { CUT_NOTICE, type Value } from '../../../core/values/value';
import { Notice } from '../../../ui/Notice';
import { CopyButton } from './CopyButton';
import { Paged } from './Paged';
import { ValueTree } from './ValueTree';

const CELL_LENGTH = 300;

interface Props {
  value: Value;
  cut: boolean;
  /** `null` for a reply that was collected after the popup had closed, when nobody was timing it. */
  durationMs: number | null;
}

const copyText = (value: Value): string =>
  typeof value === 'string' ? value : isPlain(value) ? JSON.stringify(toJson(value), null, 2) : fullText(value);

function GridTable({ columns, rows }: Grid): JSX.Element {
  return (
    <Paged total={rows.length}>
      {(count) => (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table must scroll by keyboard too.
        <section class="result-scroll" aria-label="Result table" tabIndex={0}>
          <table class="result-table">
            <thead>
              <tr>
                {columns.map((key) => (
                  <th key={key} class={typeof rows[0]?.get(key) === 'number' ? 'numeric' : ''}>
                    {key}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.slice(0, count).map((row, i) => (
                <tr key={i}>
                  {columns.map((key) => {
                    const text = cellPreview(row.get(key)).slice(0, CELL_LENGTH);
                    return (
                      <td key={key} title={text} class={typeof row.get(key) === 'number' ? 'numeric' : 'ellipsis'}>
                        {text}
                      </td>
                    );
                  })}
                </tr>
              ))}
            </tbody>
          </table>
        </section>
      )}
    </Paged>
  );
}

export function ValueResult({ value, cut, durationMs }: Props): JSX.Element {
  const grid = useMemo(() => gridOf(value), [value]);
  const [asTree, setAsTree] = useState(false);
  return (
    <>
      <div class="result-head">
        <span class="muted">Returned{durationMs !== null && ` in ${formatDuration(durationMs)}`}</span>
        {grid && (
          <button type="button" class="button quiet small" onClick={() => setAsTree(!asTree)}>
            {asTree ? 'Show as table' : 'Show as tree'}
          </button>
        )}
        <CopyButton text={() => copyText(value)} />
      </div>
      {cut && <Notice tone="warn">{CUT_NOTICE}</Notice>}
      {grid && !asTree ? (
        <GridTable {...grid} />
      ) : (
        <div class="value mono">
          <ValueTree value={value} startOpen />
        </div>
      )}
    </>
  );
}
