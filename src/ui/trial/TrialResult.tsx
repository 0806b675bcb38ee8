import './trial.css';
import type { ComponentChildren, JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import { describeTrialTiming, type Trial } from '../../core/report/trial';
import { trialFacts, trialHeadline, trialRemarks } from '../../core/report/trial-words';

interface Props {
  trial: Trial;
  /** The report's total is a lower bound. */
  isBound: boolean;
  /** Its times are still to come. */
  isTiming?: boolean | undefined;
  /** The actions. */
  children?: ComponentChildren;
}

/** Uses no extension API, since an exported HTML file shows it too. */
export function TrialResult({ trial, isBound, isTiming, children }: Props): JSX.Element {
  const isProven = (trial.savedBytes ?? 0) + (trial.deferredBytes ?? 0) > 0;
  return (
    <section class={`trial-result ${isProven ? 'proven' : ''}`} aria-label="Trial of the fixes">
      <div role="status">
        <p class="trial-headline">{trialHeadline(trial, isBound)}</p>
        <p class="muted">{trialFacts(trial)}</p>
        <p class={trial.timing ? '' : 'muted'}>
          {describeTrialTiming(trial.timing) ?? (isTiming && 'Timing the page…')}
        </p>
      </div>
      {children && <div class="row">{children}</div>}
      {trialRemarks(trial).map((remark) => (
        <p key={remark} class="trial-remark">
          {plainText(remark, 600)}
        </p>
      ))}
    </section>
  );
}
