// Budgets as the browser keeps them. There a budget can belong to a host, which Lighthouse's format has no field for.

import { asFirstVisit, firstVisitOf } from '../report/first-visit';
import type { Report } from '../report/report';
import { loadOf } from '../report/steps';
import { wrongPage } from '../report/wrong-page';
import { type Budget, type BudgetResult, checkBudgets, KIB } from './budget';

const HEADROOM = 1.1;

/** Reads "Example.com", "*.example.com", "localhost:3000" or a pasted address. */
export function parseHost(text: string): string {
  const [, scheme = 'http://', wildcard = '', rest = ''] = /^(https?:\/\/)?(\*\.)?(.*)$/is.exec(text.trim()) ?? [];
  const host = URL.canParse(scheme + rest) && !/[\s*,;]/.test(rest) ? new URL(scheme + rest).host : '';
  if (!host) throw new Error('must be one host, such as example.com, *.example.com or localhost:3000');
  return wildcard + host;
}

/** The budgets that apply on a host, for a file. Its own come last, so that they win there as they do here. */
export const budgetsForFile = (budgets: readonly Budget[], wanted: string | undefined): Budget[] =>
  [...new Set([undefined, wanted])]
    .flatMap((host) => budgets.filter((budget) => budget.host === host))
    .map(({ host: _host, ...budget }) => budget);

/** Judges the load alone, as a first visit would have had it, so that neither a cache nor a late click sways the verdict. */
export function checkFirstVisit(report: Report, budgets: readonly Budget[]): BudgetResult | null {
  if (budgets.length === 0) return null;
  const load = loadOf(report);
  const firstVisit = asFirstVisit(load);
  const result = checkBudgets(firstVisit ?? load, budgets);
  const judged = firstVisit ? 'first-visit' : load !== report && 'load';
  return result && judged ? { ...result, judged } : result;
}

/** A budget for this page and those below it, a tenth above its weight. `null` when that weight is not known. */
export function budgetFromPage(report: Report): Budget | null {
  const { bytes, lowerBound } = firstVisitOf(report);
  if (lowerBound || wrongPage(report) || !report.url.startsWith('http')) return null;
  const { host, pathname } = new URL(report.url);
  const kib = Math.max(1, Math.ceil((bytes * HEADROOM) / KIB));
  return { host, path: pathname.replace(/[*$].*/, ''), resourceSizes: [{ resourceType: 'total', budget: kib }] };
}

/** Adds a budget ahead of its host's budgets for longer paths, which would otherwise lose to it. */
export function withBudget(budgets: readonly Budget[], added: Budget): Budget[] {
  const [path, sameHost] = [added.path ?? '/', ({ host }: Budget): boolean => host === added.host];
  const index = budgets.findIndex((each) => sameHost(each) && each.path !== path && each.path?.startsWith(path));
  return budgets.toSpliced(index < 0 ? budgets.length : index, 0, added);
}
