/** A trial's result in words, for the popup, the report and the exports. */
import { formatBound, formatBytes, formatCount } from '../units';
import type { Trial } from './trial';

export const hasKeptFixes = ({ fixes }: Trial): boolean => fixes.some(({ state }) => state === 'kept');

/** Such as "904 kB → 240 kB, and it looks the same". `isBound` says that the report's total is a lower bound. */
export function trialHeadline(trial: Trial, isBound: boolean): string {
  const { transferBytes, savedBytes, deferredBytes, fixes } = trial;
  if (!hasKeptFixes(trial)) {
    if (fixes.some(({ code }) => code === 'switched-off')) return 'Every fix is switched off';
    return fixes.some(({ state }) => state === 'dropped')
      ? 'Every fix changed the page, so none was kept'
      : 'No file of this page could be made lighter';
  }
  if (transferBytes === null) return 'The fixes are made, but untried';
  const before = transferBytes + (savedBytes ?? 0) + (deferredBytes ?? 0);
  if (before <= transferBytes) return 'The fixes make this page no lighter';
  return `${formatBound(before, isBound)} → ${formatBound(transferBytes, isBound)}, and it looks the same`;
}

/** What the headline is made of, in one line. */
export function trialFacts({ savedBytes, deferredBytes, fixes }: Trial): string {
  const count = (wanted: string): number => fixes.filter(({ state }) => state === wanted).length;
  const facts = [
    (savedBytes ?? 0) > 0 && `${formatBytes(savedBytes ?? 0)} saved`,
    (deferredBytes ?? 0) > 0 && `${formatBytes(deferredBytes ?? 0)} put off until scrolling`,
    count('kept') > 0 && formatCount(count('kept'), 'fix', 'fixes'),
    count('dropped') > 0 && `${count('dropped')} dropped`,
  ];
  return facts.filter(Boolean).join(' · ');
}

/** What the reader must know to trust it, a sentence each. */
export const trialRemarks = ({ untried, unansweredRequests, gaps }: Trial): string[] => [
  ...(untried ? [untried] : []),
  ...(unansweredRequests > 0
    ? [`${formatCount(unansweredRequests, 'request')} had no recorded answer, and failed with and without the fixes.`]
    : []),
  ...gaps,
];
