// Budgets as the browser keeps them. There a budget can keep to a host, a device, a step and whole path segments, which
// Lighthouse's format has no fields for.

import { asFirstVisit } from '../report/first-visit';
import type { Report } from '../report/report';
import { LOAD_STEP, loadOf } from '../report/steps';
import { type Budget, type BudgetResult, checkBudgets, deviceOf, KIB, pathPatterns } from './budget';

const HEADROOM = 1.1;

/** Reads "Example.com", "*.example.com", "localhost:3000" or a pasted address. */
export function parseHost(text: string): string {
  const [, scheme = 'http://', wildcard = '', rest = ''] = /^(https?:\/\/)?(\*\.)?(.*)$/is.exec(text.trim()) ?? [];
  const host = URL.canParse(scheme + rest) && !/[\s*,;]/.test(rest) ? new URL(scheme + rest).host : '';
  if (!host) throw new Error('must be one host, such as example.com, *.example.com or localhost:3000');
  return wildcard + host;
}

/**
 * The budgets that apply on a host and a device, for Lighthouse, which takes no step but the load. The host's own come
 * last, so that they win there too.
 */
export const budgetsForFile = (
  budgets: readonly Budget[],
  wanted: string | undefined,
  on?: Budget['device'],
): Budget[] =>
  [...new Set([undefined, wanted])]
    .flatMap((host) => budgets.filter((budget) => budget.host === host && (budget.device ?? on) === on))
    .filter(({ step = LOAD_STEP }) => step === LOAD_STEP)
    .flatMap((budget) => {
      const { host: _host, device: _device, step: _step, wholeSegments, ...limits } = budget;
      return wholeSegments ? pathPatterns(budget).map((path) => ({ ...limits, path })) : limits;
    });

/**
 * Judges the load alone, as a first visit would have had it, so that neither a cache nor a late click sways the verdict.
 * Only a budget that names a later step looks at that.
 */
export function checkFirstVisit(report: Report, budgets: readonly Budget[]): BudgetResult | null {
  if (budgets.length === 0) return null;
  const load = loadOf(report);
  const firstVisit = asFirstVisit(load);
  const isLater = ({ step = LOAD_STEP }: { step?: string }): boolean => step !== LOAD_STEP;
  const result = checkBudgets(report, budgets, false, (budget) =>
    isLater(budget) ? (asFirstVisit(report) ?? report) : (firstVisit ?? load),
  );
  const judged = firstVisit ? 'first-visit' : load !== report && !result?.lines.some(isLater) && 'load';
  return result && judged ? { ...result, judged } : result;
}

/** Whether the page was loaded with part of it blocked, so that it weighs less than any visitor's. */
export const isReduced = ({ conditions }: Report): boolean => Boolean(conditions?.block);

/**
 * A budget for this page and those below it on this device, a tenth above the weight that a verdict goes by. `null` when
 * that weight is not known, or is not the whole page's.
 */
export function budgetFromPage(report: Report): Budget | null {
  if (!report.url.startsWith('http') || isReduced(report)) return null;
  const unlimited: Budget = { resourceSizes: [{ resourceType: 'total', budget: Number.POSITIVE_INFINITY }] };
  const total = checkFirstVisit(report, [unlimited])?.lines[0];
  if (total?.verdict !== 'under') return null;
  const { host, pathname } = new URL(report.url);
  return {
    host,
    // A path cannot hold * or $ as themselves, so it ends before the segment that has one.
    path: pathname.replace(/[^/]*[*$].*/, ''),
    wholeSegments: true,
    device: deviceOf(report),
    resourceSizes: [{ resourceType: 'total', budget: Math.max(1, Math.ceil((total.actual * HEADROOM) / KIB)) }],
  };
}

/**
 * Adds a budget ahead of its host's budgets for longer paths, which would otherwise lose to it. Where there is one for
 * the same pages already, as after a double click or from another view, that one stays and none is added.
 */
export function withBudget(budgets: readonly Budget[], added: Budget): Budget[] {
  const [path, sameHost] = [added.path ?? '/', ({ host }: Budget): boolean => host === added.host];
  if (
    budgets.some(
      (each) => sameHost(each) && each.path === added.path && each.device === added.device && each.step === added.step,
    )
  )
    return [...budgets];
  const index = budgets.findIndex((each) => sameHost(each) && each.path !== path && each.path?.startsWith(path));
  return budgets.toSpliced(index < 0 ? budgets.length : index, 0, added);
}
