import * as v from 'valibot';
import { REPORT_FORMAT_VERSION, type Report, type RequestRow } from '../weight/report';
import { ContentError } from './json-values';
import { type Heading, headingSchema, parseOwn, rowSchema } from './report-schema';

/** A page as a file describes it, before it becomes an imported report. */
export interface Recording extends Omit<Heading, 'mode' | 'imported'> {
  recorder: string;
  requests: RequestRow[];
}

const reportSchema = v.object({ ...headingSchema.entries, requests: v.array(rowSchema) });

/** Reads a report as the JSON export and `weigh --json` write it. Totals are worked out again from the rows. */
export function parseReport(input: Record<string, unknown>): Recording {
  if (Number(input.formatVersion) > REPORT_FORMAT_VERSION) {
    throw new ContentError('It comes from a newer Weighbridge. Update to open it.');
  }
  const { mode, imported, ...report }: Heading & Pick<Report, 'requests'> = parseOwn(reportSchema, input);
  return { ...report, recorder: imported?.recorder ?? mode };
}
