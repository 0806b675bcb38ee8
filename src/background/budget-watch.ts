import type { Report } from '../core/weight/report';

/** Whether a tab is over its budget. `report` builds every row, so it is called only when a budget matches `url`. */
export async function isOverBudget(_url: string, _report: () => Report): Promise<boolean> {
  return false;
}

/** Calls back when the budgets change, so that badges can be redrawn. */
export function watchBudgets(_onChange: () => void): void {}
