import browser from 'webextension-polyfill';
import { budgetStore } from '../../bridge/settings';
import { type Budget, VERDICT_LABELS } from '../../core/budgets/budget';
import { checkFirstVisit } from '../../core/budgets/site-budgets';
import type { Report } from '../../core/report/report';
import { loadOf } from '../../core/report/steps';
import { isLowerBound } from '../../core/report/totals';
import { badgeText, headline } from '../../core/report/words';
import { isDownloading, watchDownloads } from '../jobs/journal';

const COLORS = { known: '#0b57d0', lowerBound: '#5f6368', overBudget: '#c5221f', busy: '#7627bb' };

interface Look {
  text: string;
  title: string;
  color: string;
}

const BLANK: Look = { text: '', title: '', color: COLORS.known };
const RECORDING: Look = { text: 'REC', title: 'Weighbridge: recording', color: COLORS.busy };
const DOWNLOADING: Look = { text: '↓', title: 'Weighbridge: saving a download', color: COLORS.busy };

/** Read on first use, so that starting the worker costs no storage call. */
let budgets: Promise<Budget[]> | undefined;

/** Three characters leave no room for "≥", so the colour and the tooltip say it. */
async function totalLook(report: Report | null): Promise<Look> {
  if (!report?.totals.requests) return BLANK;
  // The badge goes on counting when budgets cannot be read; the popup says why.
  budgets ??= budgetStore.read().catch(() => []);
  const verdict = checkFirstVisit(report, await budgets)?.verdict;
  const load = loadOf(report);
  const lowerBound = isLowerBound(load);
  const cached = report.visit !== 'cold' && load.requests.some(({ cache }) => cache !== 'network');
  const remarks = [cached && 'partly from the cache', verdict && VERDICT_LABELS[verdict].toLowerCase()];
  return {
    text: badgeText(load.totals.transferBytes, lowerBound),
    title: `Weighbridge: ${[headline(report), ...remarks].filter(Boolean).join(', ')}`,
    color:
      verdict === 'over' ? COLORS.overBudget : lowerBound || verdict === 'unknown' ? COLORS.lowerBound : COLORS.known,
  };
}

/** With no tab, it sets what every tab shows until it has a look of its own. This fails only when the tab has closed. */
const draw = ({ text, title, color }: Look, tabId?: number): Promise<unknown> =>
  Promise.allSettled([
    browser.action.setBadgeBackgroundColor({ tabId, color }),
    browser.action.setTitle({ tabId, title }),
    browser.action.setBadgeText({ tabId, text }),
  ]);

/** Calls back when something other than a tab's own traffic changes the badges. */
export function watchBadgeInputs(redrawTabs: () => void): void {
  budgetStore.watch((changed) => {
    budgets = Promise.resolve(changed);
    redrawTabs();
  });
  watchDownloads(() => {
    void draw(isDownloading() ? DOWNLOADING : BLANK);
    redrawTabs();
  });
}

/** The weight of a tab's load on the toolbar icon, or a sign of the work that is under way. */
export class Badge {
  #shown = '';

  constructor(private readonly tabId: number) {}

  async show(report: Report | null, recording: boolean): Promise<void> {
    const look = recording ? RECORDING : isDownloading() ? DOWNLOADING : await totalLook(report);
    // Chrome clears a tab's badge with each new document.
    const shown = JSON.stringify([report?.id, look]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    await draw(look, this.tabId);
  }
}
