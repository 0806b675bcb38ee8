import browser from 'webextension-polyfill';
import { logged } from '../core/log';
import { optionsToRepeat } from '../core/options/conditions';
import type { GivenOptions } from '../core/options/registry';
import type { Override } from '../core/overrides/override';
import type { Report } from '../core/report/report';
import { send } from './send';

/** A busy tab's report is read again and again, and asking the page each time would slow it. */
const REUSE_MS = 5000;

let last = { tabId: -1, gatheredAt: 0, images: '' };

const imagesOf = (report: Report | null): string =>
  `${report?.id} ${report?.requests.filter(({ type, state }) => type === 'image' && state === 'done').length}`;

/** What a tab has recorded so far, with what its open page can add, or `null` when nothing was recorded. */
export async function tabReport(tabId: number): Promise<Report | null> {
  if (last.tabId === tabId && Date.now() - last.gatheredAt < REUSE_MS) {
    const report = await send('weight.report', { tabId });
    if (imagesOf(report) === last.images) return report;
  }
  const report = await send('weight.gather', { tabId });
  last = { tabId, gatheredAt: Date.now(), images: imagesOf(report) };
  return report;
}

export type Changes = GivenOptions & { overrides?: Override[] };

/**
 * Weighs a report's page again under the same conditions, with `changes` on top. It uses the report's tab while that
 * still shows the page, and otherwise opens one. The page loads in front, since a hidden one skips its lazy content,
 * and then the caller's tab comes back.
 */
export async function weighAgain(
  report: Report,
  tabId: number | undefined,
  changes: Changes,
): Promise<{ report: Report; tabId: number }> {
  const own = await browser.tabs.getCurrent();
  // If the tab has closed, a new one is opened.
  const open = tabId === undefined ? undefined : await browser.tabs.get(tabId).catch(() => undefined);
  const shows = open?.url?.split('#')[0] === report.url;
  const tab = shows
    ? await browser.tabs.update(tabId, { active: true })
    : await browser.tabs.create({ url: 'about:blank', windowId: open?.windowId });
  const id = tab.id as number;
  try {
    const options = { ...optionsToRepeat(report), ...changes };
    return {
      report: await send('weight.exact', { tabId: id, ...(!shows && { url: report.url }), ...options }),
      tabId: id,
    };
  } finally {
    if (own?.id !== undefined)
      await browser.tabs.update(own.id, { active: true }).catch(logged('Returning to the report’s tab'));
  }
}
