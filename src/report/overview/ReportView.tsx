import './overview.css';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { BudgetResult } from '../../core/budgets/budget';
import type { Findings } from '../../core/findings/findings';
import { plainText } from '../../core/formats/plain-text';
import type { GivenOptions } from '../../core/options/registry';
import type { Report } from '../../core/report/report';
import { isLowerBound } from '../../core/report/totals';
import { describeMethod, formatDate } from '../../core/report/words';
import { Notice } from '../../ui/Notice';
import { TrialResult } from '../../ui/trial/TrialResult';
import { PageHeading } from '../Page';
import { Explorer, type Focus } from '../requests/Explorer';
import { shownUrl } from '../requests/shown-text';
import { FixList } from '../trial/FixList';
import { useRemembered } from '../use-remembered';
import { FindingList } from './FindingList';
import { InspectionStatus } from './InspectionStatus';
import { Overview } from './Overview';

/** What a link opens in a report: the id of a finding or of a request, or neither. */
export interface Place {
  finding?: string;
  request?: string;
}

interface Props {
  report: Report;
  findings: Findings;
  budget: BudgetResult | null;
  place?: Place;
  /** Keeps the page's title out of the tab. */
  secret?: boolean;
  /** Its tab is open. */
  canInspect?: boolean;
  /** Weighs the page again, for a finding that was not checked. */
  onCheck?: ((options: GivenOptions) => void) | undefined;
  actions?: ComponentChildren;
  trend?: ComponentChildren;
  /** The way to try the fixes, and its result. Without it, a report's own figures are shown. */
  fixes?: ComponentChildren;
  /** Notices, which go above the report's own. */
  children?: ComponentChildren;
}

/** Uses no extension API, since an exported HTML file shows it too. */
export function ReportView({ report, findings, budget, place = {}, ...props }: Props): JSX.Element {
  const [focus, keepFocus] = useRemembered<Focus>(`focus ${report.id}`, { selectedId: place.request });
  // A finding holds its rows, which are too much to keep in the tab's history.
  const setFocus = ({ finding, ...rest }: Focus): void =>
    keepFocus({ ...rest, finding: finding && { id: finding.id } });
  const explorer = useRef<HTMLDivElement>(null);
  const facts = [describeMethod(report), formatDate(report.startedAt), report.imported?.file].filter(Boolean);

  const reveal = (wanted: Focus): void => {
    setFocus(wanted);
    explorer.current?.scrollIntoView();
    explorer.current?.querySelector('table')?.focus({ preventScroll: true });
  };
  useEffect(() => void (place.request && reveal(focus)), []);
  // In a narrow window the detail lies below the list. Arrow keys go on through the list, which must stay in view.
  const selectedBefore = useRef(place.request ? undefined : focus.selectedId);
  useEffect(() => {
    const walks = selectedBefore.current !== undefined && document.activeElement?.matches(':focus-visible');
    const isNew = focus.selectedId !== selectedBefore.current;
    selectedBefore.current = focus.selectedId;
    if (isNew && !walks && matchMedia('(width < 1000px)').matches)
      explorer.current?.querySelector('.detail')?.scrollIntoView({ block: 'nearest' });
  }, [focus.selectedId]);
  const subtitle = (
    <>
      {report.title && report.title !== report.url && <p class="ellipsis">{shownUrl(report.url)}</p>}
      <p class="ellipsis">{plainText(facts.join(' · '))}</p>
    </>
  );
  return (
    <>
      <PageHeading title={report.title || shownUrl(report.url)} subtitle={subtitle} secret={props.secret}>
        {props.actions}
      </PageHeading>
      {props.children}
      {report.notices.map(({ code, message }) => (
        <Notice key={code} tone="warn">
          {plainText(message, 600)}
        </Notice>
      ))}
      <div class="columns">
        <div class="stack">
          <Overview report={report} budget={budget} trend={props.trend} />
          {(report.inspection || props.canInspect) && (
            <InspectionStatus report={report} onOpen={({ id }) => reveal({ selectedId: id })} />
          )}
        </div>
        <div class="stack">
          <FindingList findings={findings} opened={place.finding} onReveal={reveal} onCheck={props.onCheck} />
          {props.fixes ??
            (report.trial && (
              <>
                <TrialResult trial={report.trial} isBound={isLowerBound(report)} />
                <FixList fixes={report.trial.fixes} />
              </>
            ))}
        </div>
      </div>
      <div ref={explorer}>
        <Explorer report={report} findings={findings.ranked} focus={focus} onFocus={setFocus} />
      </div>
    </>
  );
}
