/** What a trial adds to the report of the page as it was. These are figures and names only, never a picture or a body. */

import { formatDuration } from '../units';
import { describeNetwork } from './network';
import { MOMENT_LABELS, type PageTiming, timingChange } from './timing';

export const TRIED_STATES = ['kept', 'dropped', 'skipped'] as const;

export interface TriedFix {
  /** The kind of fix, such as `images`. With `url` it names this one. */
  id: string;
  url: string;
  /** The addresses of the files that it makes or edits. */
  files: string[];
  /** What the page downloads for this file, as it was and with the fix. */
  beforeBytes: number;
  afterBytes: number;
  /** `dropped` changed the page. `skipped` was never made, or was switched off. */
  state: (typeof TRIED_STATES)[number];
  /** Why it was dropped or skipped, or why a kept one is untried. */
  reason: string | null;
  /** Of a skipped one, such as `third-party`, `too-large` or `switched-off`. */
  code?: string | undefined;
  /** What was done, in a few words. */
  note?: string | undefined;
}

/** The times of the page with the kept fixes, on a simulated link. The first paint is always `null`. */
export interface TrialTiming extends PageTiming {
  network: string;
  /** The page as it was, on the same link. */
  before: PageTiming;
}

export interface Trial {
  /** Why the page could not be replayed, which leaves the fixes untried and the figures `null`. */
  untried?: string | undefined;
  /** The report's total with the kept fixes. */
  transferBytes: number | null;
  /** No longer downloaded at all. */
  savedBytes: number | null;
  /** Put off until the user scrolls. With `savedBytes` it makes up the difference between the totals. */
  deferredBytes: number | null;
  /** The mean SSIM of the screenshots, from 0 to 1. */
  likeness: number | null;
  /** The requests of the unchanged page that had no recorded answer, and so failed on both sides. */
  unansweredRequests: number;
  /** What the trial did not cover, a sentence each. */
  gaps: string[];
  /** `null` until the page has been timed. */
  timing: TrialTiming | null;
  /** The largest saving first. */
  fixes: TriedFix[];
}

export const fixKey = ({ id, url }: Pick<TriedFix, 'id' | 'url'>): string => `${id} ${url}`;

/** "Largest paint 6.1 s → 1.9 s, load 6.4 s → 2.0 s on slow 4G". `null` where neither is known. */
export function describeTrialTiming(timing: TrialTiming | null): string | null {
  if (!timing) return null;
  const changes = timingChange(timing.before, timing, true);
  const parts = (['lcpMs', 'loadMs'] as const).flatMap((moment) => {
    const change = changes[moment];
    if (!change) return [];
    const times = [change.beforeMs, change.afterMs].map(formatDuration).join(' → ');
    return `${MOMENT_LABELS[moment].toLowerCase()} ${times}${change.withinSpread ? ' (no clear change)' : ''}`;
  });
  const text = `${parts.join(', ')} on ${describeNetwork(timing.network)}`;
  return parts.length > 0 ? text.charAt(0).toUpperCase() + text.slice(1) : null;
}

const withCleanFile = <Timing extends PageTiming>(timing: Timing, clean: (text: string) => string): Timing => ({
  ...timing,
  lcpUrl: timing.lcpUrl && clean(timing.lcpUrl),
});

/** Addresses stand in its sentences too. */
export const withCleanAddresses = (trial: Trial, clean: (text: string) => string): Trial => ({
  ...trial,
  ...(trial.untried && { untried: clean(trial.untried) }),
  gaps: trial.gaps.map((gap) => clean(gap)),
  timing: trial.timing && { ...withCleanFile(trial.timing, clean), before: withCleanFile(trial.timing.before, clean) },
  fixes: trial.fixes.map((fix) => ({
    ...fix,
    url: clean(fix.url),
    files: fix.files.map(clean),
    reason: fix.reason && clean(fix.reason),
  })),
});
