import type { Helpers } from '../../core/scripts/scope';
import type { ActionTable } from '../../core/scripts/table';

/** Reads the page and answers with a table. Errors, cancelling and the sizes from the report are the runner's job. */
export type Action = (helpers: Helpers, timeoutMs: number) => ActionTable | Promise<ActionTable>;

/** A `data:` URL can be megabytes long, and only its start says anything. */
export const shortUrl = (url: string): string =>
  url.startsWith('data:') && url.length > 60 ? `${url.slice(0, 60)}…` : url;

export const resourceTimings = (): PerformanceResourceTiming[] =>
  performance.getEntriesByType('resource') as PerformanceResourceTiming[];

export const navigationTiming = (): PerformanceNavigationTiming | undefined =>
  performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined;
