/** The places in the report page, as the fragment of its URL. */
export const routes = {
  history: '#/history',
  budgets: '#/budgets',
  /** A report in the history. */
  report: (id: string): string => `#/report/${id}`,
  /** What a tab has recorded so far, with one finding opened if it is named. */
  tab: (tabId: number, finding = ''): string => `#/tab/${tabId}${finding && `/${finding}`}`,
  /** The detail of one of a tab's requests. */
  request: (tabId: number, requestId: string): string => `#/tab/${tabId}//${encodeURI(requestId)}`,
  /** The table that a window's Streams view last opened at full width. */
  table: (owner: number | string): string => `#/table/${owner}`,
  /** The result of trying a report's fixes, with the tab that was weighed if it is still open. */
  trial: (id: string, tabId?: number): string => `#/fixes/${id}${tabId === undefined ? '' : `/${tabId}`}`,
  compare: (before: string, after: string): string => `#/compare/${before}/${after}`,
  /** Records a first and a repeat visit in a tab, and then compares them. With 0, says that this has ended. */
  visits: (tabId: number): string => `#/visits/${tabId}`,
};

export const reportPageUrl = (route: string): string => chrome.runtime.getURL(`src/report/index.html${route}`);
