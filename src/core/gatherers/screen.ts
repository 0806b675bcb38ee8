import { readScreen } from '../report/conditions';
import type { Report } from '../report/report';
import type { Gatherer } from './define';

/** Completes `conditions` with the screen as the page sees it. Options add their own entries to the same field. */
export const screen: Gatherer<object, Pick<Report, 'conditions'>> = {
  adds: {},
  isIn: ({ conditions }) => typeof conditions?.width === 'number',
  whenMissing: 'The size of the screen can be read only from the open page.',
  async stop(report, page) {
    if (screen.isIn(report)) return {};
    const [seen] = await page.evaluate(readScreen, 'top');
    return seen ? { report: { conditions: { ...report.conditions, ...seen } } } : {};
  },
};
