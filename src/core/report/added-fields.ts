import type { Report, RequestRow } from './report';

/** Fields to add to a report's requests, by their ids, and to the report itself. */
export interface AddedFields<RequestFields = Partial<RequestRow>, ReportFields = Partial<Report>> {
  requests?: ReadonlyMap<string, RequestFields>;
  report?: ReportFields;
}

export const withGathered = (report: Report, { requests, report: fields }: AddedFields): Report => ({
  ...report,
  ...fields,
  requests: requests ? report.requests.map((row) => ({ ...row, ...requests.get(row.id) })) : report.requests,
});
