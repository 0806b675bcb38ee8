import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { routes } from '../../bridge/report-routes';
import type { Report } from '../../core/report/report';
import { heaviestFirst, type Summary } from '../../core/report/summary';
import { requestName } from '../../core/report/words';
import { formatBound } from '../../core/units';
import { Swatch } from '../../ui/Swatch';
import { openReportPage } from '../ReportButton';

const MORE_ROWS = 25;

interface Props {
  tabId: number;
  summary: Summary;
  /** The whole report, once it has come. */
  report: Report | null;
}

export function Heaviest({ tabId, summary, report }: Props): JSX.Element {
  const [extra, setExtra] = useState(0);
  const all = useMemo(() => extra > 0 && report && heaviestFirst(report.requests), [report, extra > 0]);
  const rows = all ? all.slice(0, summary.heaviest.length + extra) : summary.heaviest;
  return (
    <section>
      <div class="section-head">
        <h2>Heaviest requests</h2>
        {rows.length < (all ? all.length : summary.totals.requests) && (
          <button type="button" class="button quiet small" onClick={() => setExtra(extra + MORE_ROWS)}>
            Show more
          </button>
        )}
      </div>
      <ul class="heaviest">
        {rows.map((row) => (
          <li key={row.id}>
            <button type="button" onClick={() => openReportPage(routes.request(tabId, row.id), routes.tab(tabId))}>
              <Swatch type={row.type} />
              <bdi class="ellipsis">{requestName(row).slice(0, 200)}</bdi>
              <span class="ellipsis muted">{row.thirdParty ? row.owner : ''}</span>
              <span>{formatBound(row.minimumBytes, row.transferBytes === null)}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
