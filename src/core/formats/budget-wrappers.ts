// The files that hold Lighthouse budgets inside something else: a Lighthouse configuration, or Lighthouse CI's lighthouserc.
import { KIB } from '../budgets/budget';

const BUDGET_PLACES = ['budgets', 'settings.budgets', 'collect.settings.budgets'];
const BUDGET_FILE_PLACES = ['assert.budgetsFile', 'collect.settings.budgetPath', 'collect.settings.budgetsPath'];
const LISTS = ['resourceSizes', 'resourceCounts'] as const;

const valueAt = (root: unknown, path: string): unknown =>
  path.split('.').reduce((node, key) => Object(node)[key], root);

/** Lighthouse CI's assertions on weight that fail a build, such as `"resource-summary:script:size": ["error", {…}]`. */
function assertedLimits(assertions: unknown): Record<(typeof LISTS)[number], object[]> {
  const limits = { resourceSizes: [] as object[], resourceCounts: [] as object[] };
  for (const [name, assertion] of Object.entries(Object(assertions))) {
    const audit = name === 'total-byte-weight' ? 'resource-summary:total:size' : name;
    const [, resourceType, measure] = /^resource-summary[:.]([\w-]+)[:.](size|count)$/.exec(audit) ?? [];
    const most = valueAt(assertion, '1.maxNumericValue');
    if (!resourceType || valueAt(assertion, '0') !== 'error' || most === undefined) continue;
    if (measure === 'count') limits.resourceCounts.push({ resourceType, budget: most });
    else limits.resourceSizes.push({ resourceType, budget: typeof most === 'number' ? most / KIB : most });
  }
  return limits;
}

/** The list of budgets in a file, not yet checked. Where there is none, the file's content as it is. */
export function budgetsIn(content: unknown): unknown {
  if (Array.isArray(content)) return content;
  if (LISTS.some((list) => valueAt(content, list))) return [content];
  const settings = valueAt(content, 'ci') ?? valueAt(content, 'lhci') ?? content;
  const budgets = BUDGET_PLACES.map((place) => valueAt(settings, place)).find(Boolean);
  const asserted = assertedLimits(valueAt(settings, 'assert.assertions'));
  const hasAssertions = LISTS.some((list) => asserted[list].length > 0);
  const otherFile = BUDGET_FILE_PLACES.map((place) => valueAt(settings, place)).find(Boolean);

  // To check only some of a file's limits would pass a page that breaks the others.
  if (valueAt(settings, 'assert.assertMatrix') && !budgets) {
    throw new Error('Its assertMatrix picks pages by regular expression. Write those limits as budgets with paths.');
  }
  if (otherFile) throw new Error(`Its budgets are in another file, ${String(otherFile).slice(0, 200)}. Name that one.`);
  if (budgets && hasAssertions) {
    throw new Error('It limits weight both in budgets and in assertions. Move the limits to one of the two.');
  }
  if (budgets) return budgets;
  if (hasAssertions) return [asserted];
  if (settings !== content) throw new Error('It has no budgets, and no "error" assertion on resource-summary.');
  return content;
}
