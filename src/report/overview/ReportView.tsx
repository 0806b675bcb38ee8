import './overview.css';
import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { plainText } from '../../core/formats/plain-text';
import { checkBudgets } from '../../core/weight/budget';
import { findingsOf } from '../../core/weight/findings/findings';
import type { Report } from '../../core/weight/report';
import { describeMethod, formatDate } from '../../core/weight/words';
import { Notice } from '../../ui/Notice';
import { useBudgets, useHistory } from '../../ui/report/use-stored';
import { useAttempt } from '../../ui/use-attempt';
import { ExportMenu } from '../export/ExportMenu';
import { PageHeading } from '../Page';
import { Explorer, type Focus } from '../requests/Explorer';
import { shownUrl } from '../requests/shown-text';
import { FindingList } from './FindingList';
import { Overview } from './Overview';
import { ReportActions } from './ReportActions';

interface Props {
  report: Report;
  /** It must leave nothing on disk. */
  incognito: boolean;
  /** The tab that it was read from. */
  tabId?: number;
  /** The finding to show open. */
  finding?: string;
  refresh?(): Promise<void>;
}

export function ReportView({ report, incognito, tabId, finding, refresh }: Props): JSX.Element {
  const [attempt, outcome] = useAttempt();
  const budgets = useBudgets();
  const history = useHistory().value ?? [];
  const budget = useMemo(() => checkBudgets(report, budgets.value ?? []), [report, budgets]);
  const findings = useMemo(() => findingsOf(report), [report]);
  const [focus, setFocus] = useState<Focus>({});
  const explorer = useRef<HTMLDivElement>(null);
  const facts = [describeMethod(report), formatDate(report.startedAt), report.imported?.file].filter(Boolean);

  const reveal = (wanted: Focus): void => {
    setFocus(wanted);
    explorer.current?.scrollIntoView();
    explorer.current?.querySelector('table')?.focus({ preventScroll: true });
  };
  const subtitle = (
    <>
      {report.title && report.title !== report.url && <p class="ellipsis">{shownUrl(report.url)}</p>}
      <p class="ellipsis">{plainText(facts.join(' · '))}</p>
    </>
  );
  return (
    <>
      <PageHeading
        title={report.title || shownUrl(report.url)}
        subtitle={subtitle}
        secret={tabId !== undefined || incognito}
      >
        {refresh && (
          <button type="button" class="button quiet" onClick={() => attempt(refresh)}>
            Refresh
          </button>
        )}
        {!incognito && <ReportActions report={report} history={history} attempt={attempt} />}
        <ExportMenu report={report} budget={budget} attempt={attempt} />
      </PageHeading>
      {outcome}
      {budgets.error && <Notice tone="bad">{budgets.error}</Notice>}
      {report.notices.map(({ code, message }) => (
        <Notice key={code} tone="warn">
          {plainText(message, 600)}
        </Notice>
      ))}
      <div class="columns">
        <Overview report={report} budget={budget} history={history} />
        <FindingList findings={findings} opened={finding} onReveal={reveal} />
      </div>
      <div ref={explorer}>
        <Explorer report={report} tabId={tabId} focus={focus} onFocus={setFocus} />
      </div>
    </>
  );
}
