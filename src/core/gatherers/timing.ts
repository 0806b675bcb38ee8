import * as v from 'valibot';
import type { TimingFields, TimingReportFields } from '../report/gathered';
import { readPageTimes } from '../report/page-times';
import type { Report } from '../report/report';
import { laterSteps } from '../report/steps';
import { timingOf } from '../report/timing';
import { timingSchema } from '../report/timing-schema';
import { byRequest, type Gatherer } from './define';

/** Runs in the page. */
const readBlockingUrls = (): string[] =>
  performance
    .getEntriesByType('resource')
    .filter((entry) => Reflect.get(entry, 'renderBlockingStatus') === 'blocking')
    .map(({ name }) => name);

/** A step's script can paint something larger or open another document, and so can the end of a phone's emulation. */
const isFinal = (report: Report): boolean =>
  typeof report.timing?.loadMs === 'number' &&
  (laterSteps(report).length > 0 || (report.mode === 'exact' && !report.conditions?.keepRecording));

/** Chrome keeps these for every page, so they are read when they are wanted, and the load pays nothing for them. */
export const timing: Gatherer<TimingFields, TimingReportFields> = {
  adds: { request: { renderBlocking: v.optional(v.boolean()) }, report: { timing: v.optional(timingSchema) } },
  isIn: (report) => report.timing !== undefined,
  whenMissing: 'The times can be read only from the open page.',
  async collect(report, page) {
    if (isFinal(report)) return {};
    const [[times], [blocking = []]] = await Promise.all([
      page.evaluate(readPageTimes, 'top'),
      page.evaluate(readBlockingUrls, 'top'),
    ]);
    if (!times) return {};
    const inPage = { ...report, requests: report.requests.filter(({ context }) => context === 'page') };
    return {
      requests: byRequest(
        inPage,
        blocking.map((url) => [url, { renderBlocking: true }]),
      ),
      report: { timing: timingOf([times]) },
    };
  },
};
