/** A report is a load followed by steps. Each request names its step, and each step holds the sum of its requests. */
import type { Report, RequestRow, Step } from './report';
import { addRow, emptyTotals, totalsOf } from './totals';

export const LOAD_STEP = 'load';
export const MAX_STEP_NAME = 80;

export const stepOf = (row: RequestRow): string => row.step ?? LOAD_STEP;

/** Works out each step's sums from the rows. */
export function withStepTotals(
  steps: readonly Pick<Step, 'name' | 'startMs' | 'error'>[],
  rows: readonly RequestRow[],
): Step[] {
  const byName = new Map(
    steps.map(({ name, startMs, error }) => [name, { name, startMs, ...emptyTotals(), ...(error && { error }) }]),
  );
  for (const row of rows) {
    const step = byName.get(stepOf(row));
    if (step) addRow(step, row);
  }
  return [...byName.values()];
}

/** The steps after the load. */
export const laterSteps = ({ steps }: Pick<Report, 'steps'>): Step[] => steps?.slice(1) ?? [];

/** The report as it would be had the recording ended with the load. Without later steps, that is the report itself. */
export function loadOf(report: Report): Report {
  if (laterSteps(report).length === 0) return report;
  const requests = report.requests.filter((row) => stepOf(row) === LOAD_STEP);
  return { ...report, requests, totals: totalsOf(requests), steps: report.steps?.slice(0, 1) };
}
