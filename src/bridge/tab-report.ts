import type { OversizedImage } from '../core/scripts/table';
import { holds } from '../core/weight/history-entry';
import type { Oversized, Report } from '../core/weight/report';
import { within } from '../script-runner/within';
import { listHistory, saveReports } from './history';
import { send } from './send';

/** A page that is slower to answer than this is left unchecked, and the report says so. */
const ANSWER_MS = 2000;
/** A busy tab's report is read again and again, and measuring its images each time would slow the page. */
const REUSE_MS = 5000;

let last: { key: string; at: number; found: Promise<OversizedImage[] | null> } | undefined;

function oversizedIn(tabId: number, key: string): Promise<OversizedImage[] | null> {
  if (last?.key !== key || Date.now() - last.at > REUSE_MS) {
    const found = import('../script-runner/run-action').then(({ findOversizedImages }) => findOversizedImages(tabId));
    last = { key, at: Date.now(), found: found.catch(() => null) };
  }
  return within(ANSWER_MS, last.found, null);
}

const pixelsOf = (text: string): [number, number] => text.split('×').map(Number) as [number, number];

/** Adds what only the open page knows: which of its images are larger than they are shown. */
export async function withImageSizes(report: Report, tabId: number): Promise<Report> {
  const images = report.requests.filter(({ type, state }) => type === 'image' && state === 'done').length;
  const found = images > 0 && (await oversizedIn(tabId, `${report.id} ${images}`));
  if (!found) return report;
  const sizes = new Map<string, Oversized>();
  for (const { url, size, needed } of found) {
    sizes.set(url.split('#')[0] ?? url, { natural: pixelsOf(size), needed: pixelsOf(needed) });
  }
  const requests = report.requests.map((row) => {
    const oversized = sizes.get(row.url.split('#')[0] ?? row.url);
    if (!oversized) return row;
    // The page knows an image by the URL that it asked for, and the bytes are on the last hop.
    if (row.redirectUrl) sizes.set(row.redirectUrl, oversized);
    return row.redirectUrl ? row : { ...row, oversized };
  });
  return { ...report, requests, imagesChecked: true };
}

/** The recorder keeps an exact report without its images' sizes, so whoever first measures them adds them. */
async function completeHistory(report: Report): Promise<void> {
  const entry = (await listHistory()).find((each) => holds(each, report));
  if (entry && !entry.imagesChecked) await saveReports([{ ...report, id: entry.id }]);
}

/** What a tab has recorded so far, or `null` when that is nothing. */
export async function tabReport(tabId: number): Promise<Report | null> {
  const recorded = await send('weight.report', { tabId });
  const report = recorded && (await withImageSizes(recorded, tabId));
  // A failure leaves the kept report as it was, still saying that its images were not checked.
  if (report?.imagesChecked) await completeHistory(report).catch(() => {});
  return report;
}
