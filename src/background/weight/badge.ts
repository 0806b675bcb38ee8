import browser from 'webextension-polyfill';
import type { Report } from '../../core/weight/report';
import { isLowerBound } from '../../core/weight/totals';
import { badgeText, headline } from '../../core/weight/words';
import { isOverBudget } from '../budget-watch';

const COLORS = { known: '#0b57d0', lowerBound: '#5f6368', overBudget: '#c5221f' };

/** A tab's total on the toolbar icon. Four characters leave no room for "≥", so the colour and the tooltip say it. */
export class Badge {
  #shown = '';

  constructor(private readonly tabId: number) {}

  async show(report: Report | null): Promise<void> {
    const { tabId } = this;
    let look = { text: '', title: '', color: COLORS.known };
    if (report && report.totals.requests > 0) {
      const over = await isOverBudget(report.url, () => report).catch(() => false);
      const lowerBound = isLowerBound(report);
      look = {
        text: badgeText(report.totals.transferBytes, lowerBound),
        title: `Weighbridge: ${headline(report)}${over ? ', over budget' : ''}`,
        color: over ? COLORS.overBudget : lowerBound ? COLORS.lowerBound : COLORS.known,
      };
    }
    // Chrome clears a tab's badge with each new document.
    const shown = JSON.stringify([report?.id, look]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    // These fail only when the tab has closed.
    await Promise.allSettled([
      browser.action.setBadgeBackgroundColor({ tabId, color: look.color }),
      browser.action.setTitle({ tabId, title: look.title }),
      browser.action.setBadgeText({ tabId, text: look.text }),
    ]);
  }
}
