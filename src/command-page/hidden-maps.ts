// Breaks an inspected page's files down with the maps of `--maps`, as a user would by picking each one.
import { readBody, supplySourceMap } from '../bridge/inspection';
import { send } from '../bridge/send';
import { debugIdOfMap, type HiddenMap, mapsFor } from '../core/inspect/hidden-maps';
import { logged } from '../core/log';
import { withInspection } from '../core/report/inspection-state';
import type { Report, RequestRow } from '../core/report/report';

/** A debug id is this near to one end of its file. */
const END_BYTES = 2000;

const files = new Map<HiddenMap, File>();

/** Takes the maps that the command has just put in a file input. `paths` names them, in order. */
export async function takeMaps(paths: string[]): Promise<void> {
  const input = document.querySelector<HTMLInputElement>('input:last-of-type');
  const picked = [...(input?.files ?? [])];
  input?.remove();
  files.clear();
  for (const [i, file] of picked.entries()) {
    const ends = await new Blob([file.slice(0, END_BYTES), file.slice(-END_BYTES)]).text();
    files.set({ path: paths[i] ?? file.name, debugId: debugIdOfMap(ends) }, file);
  }
}

async function useMapFor({ id, url, measured, sourceMap }: RequestRow, reportId: string, tabId: number): Promise<void> {
  const offsets = [0, Math.max(0, (measured?.bytes ?? 0) - END_BYTES)];
  const ends = await new Blob(await Promise.all(offsets.map((at) => readBody(reportId, id, at, END_BYTES)))).text();
  const maps = mapsFor({ url, mapUrl: sourceMap?.url ?? null, ends }, [...files.keys()]);
  for (const map of maps) {
    await supplySourceMap(reportId, id, files.get(map) as File);
    if (map === maps.at(-1)) return;
    const latest = await send('weight.report', { tabId });
    if (latest?.requests.find((row) => row.id === id)?.contents) return;
  }
}

export async function withHiddenMaps(tabId: number, report: Report): Promise<Report> {
  const unmapped = report.requests.filter(
    ({ sourceMap, contents, url }) => sourceMap && !contents && URL.canParse(url),
  );
  if (files.size === 0 || unmapped.length === 0) return report;
  await Promise.all(
    unmapped.map((row) => useMapFor(row, report.id, tabId).catch(logged(`Using a map for ${row.url}`))),
  );
  const latest = await send('weight.report', { tabId });
  return latest?.id === report.id ? withInspection(report, latest) : report;
}
