import { type ActionTable, formatCell, isNumeric, tableOf } from '../../core/scripts/table';
import { errorToJson, toJson } from '../../core/values/json';
import { cellPreview, errorText, fullText, gridOf, preview } from '../../core/values/preview';
import { CUT_NOTICE, type Value } from '../../core/values/value';
import type { FrameResult } from '../../script-runner/types';
import { print, printable, printJson, table, warn } from '../terminal';

const PREVIEW_LENGTH = 2000;

export type Printed = Pick<FrameResult, 'frameId' | 'url' | 'ending' | 'logs'>;

export function printLine({ frameId, url, ending, logs }: Printed, isAction: boolean): void {
  if (!ending.ok) {
    printJson({ frameId, url, ok: false, error: errorToJson(ending.error), logs });
    return;
  }
  const { value, cut } = ending;
  const text = isAction ? tableOf(value).summary : preview(value, PREVIEW_LENGTH);
  printJson({
    frameId,
    url,
    ok: true,
    value: toJson(value),
    preview: cut ? `${text} (${CUT_NOTICE})` : text,
    truncated: cut,
    logs,
  });
}

function tableText({ summary, note, columns, rows }: ActionTable): string {
  const cells = [columns.map(({ title }) => title), ...rows.map((row) => columns.map((each) => formatCell(row, each)))];
  const numeric = columns.flatMap((each, i) => (isNumeric(each) ? i : []));
  return [summary, note, rows.length && `\n${table(cells, numeric)}`].filter(Boolean).join('\n');
}

function valueText(value: Value): string {
  if (typeof value === 'string') return value;
  const grid = gridOf(value);
  if (!grid) return fullText(value);
  return table([grid.columns, ...grid.rows.map((row) => grid.columns.map((key) => cellPreview(row.get(key))))]);
}

/** The value goes to standard output; the console and errors go to standard error. */
export function printReadable({ frameId, url, ending, logs }: Printed, isAction: boolean, labelled: boolean): void {
  if (labelled) print(`${frameId === 0 ? '' : '\n'}Frame ${frameId}: ${printable(url)}`);
  for (const { level, text } of logs) warn(`[${level}] ${text}`);
  if (!ending.ok) {
    warn(errorText(ending.error));
    return;
  }
  print(isAction ? tableText(tableOf(ending.value)) : valueText(ending.value));
  if (ending.cut) warn(CUT_NOTICE);
}
