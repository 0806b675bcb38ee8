import type { JSX } from 'preact';
import browser from 'webextension-polyfill';
import { reportPageUrl, routes } from '../bridge/report-routes';
import { restriction } from '../core/restricted';
import type { Tab } from './tab';

/** Shows a route of the report page. A tab that is at `place`, or somewhere below it, is used again. */
export async function openReportPage(route: string, place = route): Promise<void> {
  const url = reportPageUrl(route);
  const contexts = await chrome.runtime.getContexts({ contextTypes: ['TAB'] });
  const open = contexts.find(({ documentUrl }) => `${documentUrl}/`.startsWith(`${reportPageUrl(place)}/`));
  if (!open) return void (await browser.tabs.create({ url }));
  const { tabId, windowId, documentUrl } = open;
  // A tab's report is a snapshot, which is read anew only when the route changes or the page reloads.
  const isStale = documentUrl === url && route !== routes.budgets && route !== routes.history;
  // The popup closes with the first change of focus, so all of these are sent at once.
  await Promise.all([
    isStale && browser.tabs.reload(tabId),
    browser.tabs.update(tabId, { active: true, ...(documentUrl !== url && { url }) }),
    browser.windows.update(windowId, { focused: true }),
  ]);
}

/** Opens the tab's full report or, where there can be none, the history with its import and budgets. */
export function ReportButton({ tab }: { tab: Tab | null }): JSX.Element {
  const weighable = tab && !restriction(tab.url);
  const route = weighable ? routes.tab(tab.id) : routes.history;
  return (
    <button type="button" class="button quiet small" onClick={() => openReportPage(route)}>
      {weighable ? 'Report' : 'History'}
    </button>
  );
}
