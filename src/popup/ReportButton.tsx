import type { JSX } from 'preact';
import browser from 'webextension-polyfill';
import { reportPageUrl, routes } from '../bridge/report-routes';
import { restriction } from '../core/restricted';
import type { Tab } from './tab';

/** Opens the tab's full report or, where there can be none, the history with its import and budgets. */
export function ReportButton({ tab }: { tab: Tab | null }): JSX.Element {
  const weighable = tab && !restriction(tab.url);
  const url = reportPageUrl(weighable ? routes.tab(tab.id) : routes.history);
  return (
    <button type="button" class="button quiet small" onClick={() => browser.tabs.create({ url })}>
      {weighable ? 'Report' : 'History'}
    </button>
  );
}
