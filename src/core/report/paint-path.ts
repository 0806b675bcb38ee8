/** The requests that the page's paints had to wait for. */

import type { Report, RequestRow } from './report';
import { requestName } from './words';

export const DELAY_LABELS = { rendering: 'blocks rendering', 'largest-paint': 'largest paint' } as const;
export type Delay = keyof typeof DELAY_LABELS;

/** The request for the file of the largest paint, or the last hop of its redirects. */
export function largestPaintRequest({ timing, requests }: Report): RequestRow | undefined {
  let url = timing?.lcpUrl?.split('#')[0];
  for (const row of url ? requests : []) {
    if (row.url !== url || row.context !== 'page') continue;
    if (!row.redirectUrl) return row;
    url = row.redirectUrl;
  }
  return undefined;
}

/** Gives a function that says which paint a request of this report holds up, if any. */
export function delaysIn(report: Report): (row: RequestRow) => Delay | undefined {
  const largest = largestPaintRequest(report);
  return (row) => (row.renderBlocking ? 'rendering' : row.id === largest?.id ? 'largest-paint' : undefined);
}

/** "The largest paint is img#hero, from hero.jpg." It holds a page's text. */
export function describeLargestPaint(report: Report): string | null {
  const row = largestPaintRequest(report);
  const parts = [report.timing?.lcpElement, row && requestName(row).slice(0, 80)].filter(Boolean);
  return parts.length > 0 ? `The largest paint is ${parts.join(', from ')}.` : null;
}
