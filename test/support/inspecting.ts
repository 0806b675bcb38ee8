import { expect } from 'vitest';
import { findingsOf } from '../../src/core/findings/findings';

/** A route that serves these bytes as they are. */
export const file =
  (type, body, headers = {}) =>
  (_request, response) =>
    response.writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body), ...headers }).end(body);

/** A tab's report once its inspection has ended. */
export async function inspected(lab, tabId) {
  await expect.poll(async () => (await lab.report(tabId)).inspection?.state ?? 'running').not.toBe('running');
  return lab.report(tabId);
}

/** Weighs and inspects an address in a new tab. */
export async function inspect(lab, url, options) {
  const { page, tabId } = await lab.wb.openTab();
  await lab.exact(tabId, { url, inspect: true, ...options });
  const report = await inspected(lab, tabId);
  const row = (ending) => report.requests.find((each) => each.url.endsWith(ending));
  const ask = (type, ending, more) => lab.wb.send(type, { reportId: report.id, requestId: row(ending).id, ...more });
  return { page, tabId, report, row, ask };
}

export const findingOf = (report, id) => findingsOf(report).ranked.find((finding) => finding.id === id);

/** The file names in a finding, in alphabetical order. */
export const filesIn = (report, id) =>
  (findingOf(report, id)?.savings ?? []).map(({ row }) => row.url.split('/').at(-1)).sort();
