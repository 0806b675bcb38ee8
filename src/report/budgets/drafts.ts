/** The budgets as one open editor holds them, while other views go on changing the stored ones. */
import type { Budget } from '../../core/budgets/budget';
import { parseHost } from '../../core/budgets/site-budgets';
import { messageOf } from '../../core/errors';
import { parseBudgets } from '../../core/formats/budget-file';

export interface BudgetDraft {
  key: string;
  budget: Budget;
  /** The stored budget that it began as, or was last saved as. */
  stored?: Budget;
}

export const draftOf = (budget: Budget, stored?: Budget): BudgetDraft => ({ key: crypto.randomUUID(), budget, stored });

/** Chrome's storage sorts an object's keys, so their order means nothing. */
const contentOf = (budget: Budget | undefined): string | undefined =>
  JSON.stringify(budget, (_key, value: unknown) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );

/**
 * Takes in what other views have done since the editor last saw the storage: it held `before` then, and holds `now`.
 * A budget that both changed is kept in both forms, with the editor's last, so that it wins.
 */
export function withOutsideChanges(
  drafts: readonly BudgetDraft[],
  before: readonly Budget[],
  now: readonly Budget[],
): BudgetDraft[] {
  const [known, present] = [new Set(before.map(contentOf)), new Set(now.map(contentOf))];
  const merged = drafts.filter(
    ({ budget, stored }) => present.has(contentOf(stored)) || contentOf(budget) !== contentOf(stored),
  );
  let next = 0;
  for (const budget of now) {
    const content = contentOf(budget);
    if (!known.has(content)) merged.splice(next++, 0, draftOf(budget, budget));
    else next = merged.findIndex(({ stored }) => contentOf(stored) === content) + 1 || next;
  }
  return merged;
}

/** The drafts as they will be stored. An error names the budget and the field. */
export function checked(drafts: readonly BudgetDraft[]): Budget[] {
  // The trip through JSON drops the fields that were emptied.
  const typed: Budget[] = JSON.parse(JSON.stringify(drafts.map(({ budget }) => budget)));
  const limits = parseBudgets(typed.map(({ host: _host, wholeSegments: _whole, ...rest }) => rest));
  return typed.map((budget, i) => {
    try {
      return { ...budget, ...limits[i], ...(budget.host && { host: parseHost(budget.host) }) };
    } catch (error) {
      throw new Error(`Budget ${i + 1}: its site ${messageOf(error)}.`);
    }
  });
}
