import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatCount } from '../../core/units';
import { type BudgetResult, describeLine, describeNotChecked } from '../../core/weight/budget';
import { totalsByType } from '../../core/weight/groups';
import { type HistoryEntry, holds } from '../../core/weight/history-entry';
import type { Report } from '../../core/weight/report';
import { formatDecoded, formatRequests, formatSum, TYPE_LABELS, totalText } from '../../core/weight/words';
import { BudgetVerdict } from '../../ui/report/BudgetVerdict';
import { typeColor } from '../../ui/Swatch';
import { Trend } from '../history/Trend';

interface Props {
  report: Report;
  budget: BudgetResult | null;
  history: HistoryEntry[];
}

export function Overview({ report, budget, history }: Props): JSX.Element {
  const types = useMemo(() => totalsByType(report.requests), [report]);
  const largest = types[0]?.[1].transferBytes || 1;
  return (
    <section class="stack" aria-label="Overview">
      <div class="headline">
        <div>
          <p class="figure">{totalText(report)}</p>
          <p class="muted">
            {formatRequests(report.totals)} · {formatDecoded(report)} decoded
          </p>
        </div>
        <Trend
          entries={history.filter(({ url }) => url === report.url)}
          current={history.find((entry) => holds(entry, report))?.id}
        />
      </div>
      <dl class="type-bars">
        {types.map(([type, totals]) => (
          <div key={type}>
            <dt>{TYPE_LABELS[type]}</dt>
            <dd aria-hidden="true">
              <span style={{ width: `${(100 * totals.transferBytes) / largest}%`, background: typeColor(type) }} />
            </dd>
            <dd class="muted">{formatCount(totals.requests, 'request')}</dd>
            <dd>{formatSum(totals, report.partial)}</dd>
          </div>
        ))}
      </dl>
      {budget && (
        <BudgetVerdict result={budget}>
          <details>
            <summary>Every limit for {budget.path}</summary>
            {budget.lines.map(describeLine).map((line) => (
              <p key={line}>{line}</p>
            ))}
          </details>
          <p>{describeNotChecked(budget)}</p>
        </BudgetVerdict>
      )}
    </section>
  );
}
