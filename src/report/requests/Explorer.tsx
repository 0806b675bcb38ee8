import './explorer.css';
import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Finding } from '../../core/weight/findings/findings';
import type { Report } from '../../core/weight/report';
import { filterRows, NO_FILTER } from '../../core/weight/request-query';
import { totalsOf } from '../../core/weight/totals';
import { formatRequests, formatSum } from '../../core/weight/words';
import { EmptyState } from '../../ui/EmptyState';
import { Filters } from './Filters';
import { RequestDetail } from './RequestDetail';
import { RequestTable } from './RequestTable';
import type { Selection } from './selection';
import { Treemap } from './Treemap';
import { Waterfall } from './Waterfall';

export interface Focus {
  selectedId?: string | undefined;
  /** Only this finding's requests are shown. */
  finding?: Finding | undefined;
}

interface Props {
  report: Report;
  tabId: number | undefined;
  focus: Focus;
  onFocus(focus: Focus): void;
}

/** The requests in three views that share one filter and one selection. */
export function Explorer({ report, tabId, focus: { selectedId, finding }, onFocus }: Props): JSX.Element {
  const [filter, setFilter] = useState(NO_FILTER);
  useEffect(() => finding && setFilter(NO_FILTER), [finding]);
  const rows = useMemo(() => {
    const ids = finding && new Set(finding.savings.map(({ row }) => row.id));
    return filterRows(ids ? report.requests.filter(({ id }) => ids.has(id)) : report.requests, filter);
  }, [report, finding, filter]);
  const totals = useMemo(() => totalsOf(rows), [rows]);
  const selection: Selection = {
    selected: report.requests.find(({ id }) => id === selectedId),
    onSelect: (row) => onFocus({ finding, selectedId: row?.id }),
  };
  const clear = (): void => {
    setFilter(NO_FILTER);
    onFocus({ selectedId });
  };

  return (
    <section class="explorer" aria-labelledby="requests-title">
      <div class="row toolbar">
        <h2 id="requests-title">Requests</h2>
        <Filters rows={report.requests} filter={filter} onChange={setFilter} />
        {finding && (
          <button type="button" class="button small chip" title="Show all requests" onClick={clear}>
            {finding.title} ×
          </button>
        )}
        <output class="muted">
          {formatRequests(totals)} · {formatSum(totals, report.partial)}
        </output>
      </div>
      {rows.length > 0 ? (
        <div class="views">
          <Treemap rows={rows} {...selection} />
          <Waterfall rows={rows} {...selection} />
          <RequestTable rows={rows} {...selection} />
        </div>
      ) : (
        <EmptyState title="No requests" text="No request matches the search and the filters.">
          <button type="button" class="button" onClick={clear}>
            Clear the filters
          </button>
        </EmptyState>
      )}
      <RequestDetail row={selection.selected} tabId={tabId} />
    </section>
  );
}
