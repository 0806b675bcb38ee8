import { budgetStore } from '../bridge/budgets';
import { type Budget, budgetFor, checkBudget } from '../core/weight/budget';
import type { Report } from '../core/weight/report';

/** Read on first use, so that starting the worker costs no storage call. */
let budgets: Promise<Budget[]> | undefined;

/** Whether a tab is over its budget. `report` builds every row, so it is called only when a budget matches `url`. */
export async function isOverBudget(url: string, report: () => Report): Promise<boolean> {
  // The badge goes on counting when budgets cannot be read; the popup says why.
  budgets ??= budgetStore.read().catch(() => []);
  const budget = budgetFor(await budgets, url);
  return budget !== undefined && checkBudget(report(), budget).verdict === 'over';
}

/** Calls back when the budgets change, so that badges can be redrawn. */
export function watchBudgets(onChange: () => void): void {
  budgetStore.watch((changed) => {
    budgets = Promise.resolve(changed);
    onChange();
  });
}
