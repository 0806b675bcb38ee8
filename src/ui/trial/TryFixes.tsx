import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import type { Report } from '../../core/report/report';
import { isLowerBound } from '../../core/report/totals';
import type { Trial } from '../../core/report/trial';
import { hasKeptFixes } from '../../core/report/trial-words';
import { Notice } from '../Notice';
import { type Attempt, useAttempt } from '../use-attempt';
import { TrialProgress } from './TrialProgress';
import { TrialResult } from './TrialResult';
import { useTrial } from './use-trial';

interface SaveProps {
  report: Report;
  trial: Trial;
  attempt: Attempt;
  look: string;
}

export function SaveFixesButton({ report, trial, attempt, look }: SaveProps): JSX.Element {
  const save = async (): Promise<void> => (await import('./save-fixes')).saveFixes(report, trial);
  return (
    <button type="button" class={look} onClick={() => attempt(save)}>
      Save the files
    </button>
  );
}

interface Props {
  report: Report;
  /** Resolves once the trial has begun, which may be after weighing the page again. */
  onStart(): Promise<unknown>;
  /** Opens the screenshots and the list of fixes. */
  onOpen(): unknown;
}

/** The main action under the findings: the button, then its progress, then its result. */
export function TryFixes({ report, onStart, onOpen }: Props): JSX.Element {
  const status = useTrial(report.id);
  const [attempt, outcome] = useAttempt();
  const [isStarting, setStarting] = useState(false);
  async function start(): Promise<void> {
    setStarting(true);
    await attempt(async () => void (await onStart()));
    setStarting(false);
  }
  const tryButton = (label: string, look: string): JSX.Element => (
    <button type="button" class={look} onClick={start}>
      {label}
    </button>
  );

  function content(): JSX.Element | null {
    if (status?.state === 'running')
      return <TrialProgress status={status} onCancel={() => attempt(() => send('trial.cancel', { id: report.id }))} />;
    if (isStarting) return <TrialProgress />;
    if (status === undefined) return null;
    const trial = status ? status.trials[0] : report.trial;
    if (!trial) {
      return (
        <div class="trial-invitation">
          {tryButton('Try the fixes', 'button primary')}
          <p class="muted">Makes lighter files and checks the page with them. It may reload the page first.</p>
        </div>
      );
    }
    const canSave = status && hasKeptFixes(trial);
    return (
      <TrialResult trial={trial} isBound={isLowerBound(report)} isTiming={status?.isTiming}>
        {trial.fixes.length > 0 && (
          <button type="button" class="button primary" onClick={() => attempt(onOpen)}>
            See the result
          </button>
        )}
        {canSave ? <SaveFixesButton {...{ report, trial, attempt }} look="button" /> : tryButton('Try again', 'button')}
      </TrialResult>
    );
  }
  return (
    <>
      {content()}
      {outcome ?? (status?.state === 'failed' && !isStarting && <Notice tone="bad">{status.error}</Notice>)}
    </>
  );
}
