import './trial-view.css';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { loadReport } from '../../bridge/history';
import type { TrialStatus } from '../../bridge/messages/trial';
import { routes } from '../../bridge/report-routes';
import { send } from '../../bridge/send';
import { untilTried } from '../../bridge/trial';
import type { Report } from '../../core/report/report';
import { isLowerBound } from '../../core/report/totals';
import { fixKey, type Trial } from '../../core/report/trial';
import { hasKeptFixes } from '../../core/report/trial-words';
import { EmptyState } from '../../ui/EmptyState';
import { useLoaded } from '../../ui/report/use-loaded';
import { TrialProgress } from '../../ui/trial/TrialProgress';
import { TrialResult } from '../../ui/trial/TrialResult';
import { SaveFixesButton } from '../../ui/trial/TryFixes';
import { useTrial } from '../../ui/trial/use-trial';
import { useAttempt } from '../../ui/use-attempt';
import { PageHeading, Pending } from '../Page';
import { shownUrl } from '../requests/shown-text';
import { FixList } from './FixList';
import { FixDetail, Screens } from './Stage';

const GONE = 'A report keeps only the figures. Try the fixes again to see the pictures and save the files.';

const switchedOff = ({ fixes }: Trial): string[] =>
  fixes.flatMap((fix) => (fix.code === 'switched-off' ? fixKey(fix) : []));

function HeldTrial({ status, trial, report }: { status: TrialStatus; trial: Trial; report: Report }): JSX.Element {
  const { id } = status;
  const [attempt, outcome] = useAttempt();
  const [shown, setShown] = useState<string>();
  // What the user has asked for, until the trial has caught up with it.
  const [wanted, setWanted] = useState<ReadonlySet<string>>();
  const tried = new Set(switchedOff(trial));
  const off = wanted ?? tried;
  const isBehind = off.symmetricDifference(tried).size > 0;
  const isBusy = isBehind || status.state === 'running';
  const [isAsking, setAsking] = useState(false);
  useEffect(() => {
    if (status.state !== 'done' || isAsking) return;
    if (!isBehind) return setWanted(undefined);
    setAsking(true);
    void attempt(async () => {
      try {
        await send('trial.switch', { id, off: [...off] });
        await untilTried(id);
      } catch (error) {
        setWanted(undefined);
        throw error;
      } finally {
        setAsking(false);
      }
    });
  }, [status, isBehind, isAsking]);

  // The list keeps its first order, so that a fix does not move away from under the pointer.
  const order = useRef(trial.fixes.map(fixKey)).current;
  const fixes = trial.fixes.toSorted((a, b) => order.indexOf(fixKey(a)) - order.indexOf(fixKey(b)));
  const fix = fixes.find((each) => fixKey(each) === shown);
  const stage = useRef<HTMLDivElement>(null);
  useEffect(() => void (shown && stage.current?.firstElementChild?.scrollIntoView({ block: 'nearest' })), [shown]);
  const actions = {
    off,
    shown,
    onSwitch: (key: string) => setWanted(off.symmetricDifference(new Set([key]))),
    // Files cannot be read while they are being tried.
    onShow: (key: string) => isBusy || setShown(key === shown ? undefined : key),
  };
  return (
    <>
      {isBusy ? (
        <div class="trial-result">
          <TrialProgress status={{ ...status, phase: status.phase === 'searching' ? 'searching' : 'trying' }} />
        </div>
      ) : (
        <TrialResult trial={trial} isBound={isLowerBound(report)} isTiming={status.isTiming}>
          {hasKeptFixes(trial) && <SaveFixesButton {...{ report, trial, attempt }} look="button primary" />}
        </TrialResult>
      )}
      {outcome}
      <div class="trial-columns">
        <div ref={stage} class="stack stage" inert={isBusy}>
          {fix ? (
            <FixDetail key={shown} id={id} fix={fix} onClose={() => setShown(undefined)} />
          ) : (
            <Screens id={id} trial={trial} isBusy={isBusy} />
          )}
        </div>
        <FixList fixes={fixes} actions={actions} />
      </div>
    </>
  );
}

/** The result of a report's trial. An incognito tab's report is not in the history, and is read from its tab. */
export function TrialView({ id, tabId }: { id: string; tabId: number | undefined }): JSX.Element {
  const status = useTrial(id);
  const { value: found, error } = useLoaded(async () => {
    const kept = await loadReport(id);
    const ofTab = tabId === undefined ? null : await send('weight.report', { tabId });
    const isOpen = ofTab?.id === id;
    return { report: kept ?? (isOpen ? ofTab : undefined), isKept: Boolean(kept), isOpen };
  }, [id, status === null]);
  if (!found || status === undefined) return <Pending error={error} />;
  const { report, isKept, isOpen } = found;
  const back = isOpen && tabId !== undefined ? routes.tab(tabId) : isKept && routes.report(id);

  function content(): JSX.Element {
    const trial = status?.trials[0];
    if (status && trial && report) return <HeldTrial {...{ status, trial, report }} />;
    if (status?.state === 'running')
      return <TrialProgress status={status} onCancel={() => send('trial.cancel', { id })} />;
    if (status || !report?.trial)
      return (
        <EmptyState
          title="No result"
          text={
            status?.error ?? 'The trial was cancelled, or is no longer in memory. Try the fixes again from the report.'
          }
        />
      );
    return (
      <>
        <TrialResult trial={report.trial} isBound={isLowerBound(report)} />
        <div class="trial-columns">
          <EmptyState title="The files are no longer in memory" text={GONE} />
          <FixList fixes={report.trial.fixes} />
        </div>
      </>
    );
  }
  return (
    <div class="view trial-view">
      <PageHeading
        title={report ? `Fixes for ${report.title || shownUrl(report.url)}` : 'Fixes'}
        subtitle={report?.title && <p class="ellipsis">{shownUrl(report.url)}</p>}
        secret={!isKept}
      >
        {back && (
          <a class="button" href={back}>
            Back to the report
          </a>
        )}
      </PageHeading>
      {content()}
    </div>
  );
}
