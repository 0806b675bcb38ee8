import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { type BudgetResult, describeLineOnScreen, describeNotChecked, describeScope } from '../../core/budgets/budget';
import { plainText } from '../../core/formats/plain-text';
import { describeConditions } from '../../core/options/conditions';
import { cachedStepsOf, cachedStepsText } from '../../core/report/cached-steps';
import { firstVisitOf } from '../../core/report/first-visit';
import { totalsByType } from '../../core/report/groups';
import { describeMissing } from '../../core/report/missing';
import { describeLargestPaint } from '../../core/report/paint-path';
import type { Report } from '../../core/report/report';
import {
  firstVisitText,
  formatDecoded,
  formatRequests,
  formatSum,
  joinedLate,
  laterText,
  loadText,
  TYPE_LABELS,
} from '../../core/report/words';
import { formatCount, formatDuration } from '../../core/units';
import { BudgetVerdict } from '../../ui/report/BudgetVerdict';
import { Times } from '../../ui/report/Times';
import { typeColor } from '../../ui/Swatch';

interface Props {
  report: Report;
  budget: BudgetResult | null;
  trend: ComponentChildren;
}

function Steps({ report: { steps = [], partial } }: { report: Report }): JSX.Element {
  return (
    <table class="steps" aria-label="Steps">
      <tbody>
        {steps.map((step) => (
          <tr key={step.name}>
            <th scope="row" class="ellipsis">
              {plainText(step.name)}{' '}
              {step.error && (
                <span class="doubt" title={plainText(step.error)}>
                  failed: {plainText(step.error)}
                </span>
              )}
            </th>
            <td class="number muted">{formatCount(step.requests, 'request')}</td>
            <td class="number">{formatSum(step, partial)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Overview({ report, budget, trend }: Props): JSX.Element {
  const types = useMemo(() => totalsByType(report.requests), [report]);
  const missing = useMemo(() => describeMissing(report.requests), [report]);
  const firstVisit = useMemo(() => firstVisitOf(report), [report]);
  const cachedSteps = useMemo(() => cachedStepsOf(report), [report]);
  const later = laterText(report);
  const stopped = report.stoppedAfterLoadMs;
  const conditions = [
    ...describeConditions(report),
    ...(typeof stopped === 'number' ? [`stopped ${formatDuration(stopped)} after load`] : []),
  ];
  const runs = report.timing?.runs ?? 1;
  const timingRemarks = [runs > 1 && `Medians of ${runs} loads.`, describeLargestPaint(report)];
  const largest = types[0]?.[1].transferBytes || 1;
  return (
    <section class="stack" aria-label="Overview">
      <div class="headline">
        <div>
          <p class="figure">
            {loadText(report)}
            {later && <small> {later}</small>}
          </p>
          <p class="muted">
            {joinedLate(report) ? formatCount(report.totals.requests, 'request') : formatRequests(report.totals)}
            {missing && !joinedLate(report) && ` (${missing})`} · {formatDecoded(report)} decoded
          </p>
          <p>{firstVisitText(firstVisit)}</p>
          {conditions.length > 0 && <p class="muted conditions">{plainText(conditions.join(' · '), 600)}</p>}
        </div>
        {trend}
      </div>
      {typeof report.timing?.loadMs === 'number' && (
        <div>
          <Times timing={report.timing} />
          <p class="fine-print">{plainText(timingRemarks.filter(Boolean).join(' '), 300)}</p>
        </div>
      )}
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
      {later && <Steps report={report} />}
      {cachedSteps && <p class="muted">{cachedStepsText(cachedSteps)}</p>}
      {budget && (
        <BudgetVerdict result={budget}>
          <details>
            <summary>Every limit for {describeScope(budget)}</summary>
            {budget.lines.map(describeLineOnScreen).map((line) => (
              <p key={line}>{line}</p>
            ))}
          </details>
          <p>{describeNotChecked(budget)}</p>
        </BudgetVerdict>
      )}
    </section>
  );
}
