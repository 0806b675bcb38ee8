/** Every change of an inspection's state. The service worker applies these to a tab's report, and nothing else does. */
import { type Inspection, inspectedFields } from './inspection';
import type { Report } from './report';

export type Progress = Pick<Inspection, 'done' | 'total' | 'skipped'>;

export type InspectionEvent =
  /** Work begins on responses that are new to the store. */
  | { type: 'started'; bodies: Inspection['bodies']; total: number }
  /** The rest of the work is taken up, with `later` more responses that have to be fetched again. */
  | { type: 'resumed'; later: number }
  | { type: 'progressed'; progress: Progress }
  | { type: 'cancelled' }
  /** The responses have left the store, or never got there. */
  | { type: 'lost' };

export function nextInspection(before: Inspection | undefined, event: InspectionEvent): Inspection | undefined {
  if (event.type === 'started')
    return { state: 'running', bodies: event.bodies, done: 0, total: event.total, skipped: 0 };
  if (!before) return undefined;
  const { state, bodies, total } = before;
  switch (event.type) {
    case 'resumed': {
      const mixes = bodies === 'recorded' && event.later > 0;
      return {
        ...before,
        ...(mixes && { bodies: 'refetched', recorded: total }),
        state: 'running',
        total: total + event.later,
      };
    }
    case 'progressed': {
      const { progress } = event;
      if (progress.done === progress.total) return { ...before, ...progress, state: 'done' };
      return { ...before, ...progress, state: state === 'done' ? 'running' : state };
    }
    case 'cancelled':
      return state === 'running' ? { ...before, state: 'cancelled' } : before;
    case 'lost':
      return state === 'running' ? { ...before, state: 'interrupted' } : before;
  }
}

/** A copy that nothing will bring up to date, such as an export, says that a running inspection was cut short. */
export const atRest = <Copy extends Pick<Report, 'inspection'>>(report: Copy): Copy =>
  report.inspection?.state === 'running'
    ? { ...report, inspection: nextInspection(report.inspection, { type: 'lost' }) }
    : report;

/** Brings a report up to date with the inspection of a later copy, whose page may have made more requests since. */
export function withInspection(report: Report, later: Report): Report {
  const fields = new Map(later.requests.map((row) => [row.id, inspectedFields(row)]));
  const ids = new Set(report.requests.map(({ id }) => id));
  const wentFurther = later.requests.some(({ id, measured, skipped }) => (measured || skipped) && !ids.has(id));
  const isFailure = ({ code }: { code: string }): boolean => code === 'not-inspected';
  return {
    ...report,
    // Counts that take in later requests are not those of this report.
    inspection: wentFurther && report.inspection?.state === 'done' ? report.inspection : later.inspection,
    notices: [...report.notices.filter((notice) => !isFailure(notice)), ...later.notices.filter(isFailure)],
    requests: report.requests.map((row) => ({ ...row, ...fields.get(row.id) })),
  };
}
