import type { JSX } from 'preact';
import { cachedStepsText } from '../../core/report/cached-steps';
import type { Summary } from '../../core/report/summary';
import { isLowerBound } from '../../core/report/totals';
import { boundReason, firstVisitText, joinedLate, laterText, loadText } from '../../core/report/words';
import { formatDuration, formatWhole } from '../../core/units';

const ABSENT = {
  loading: ['', ''],
  paused: ['Paused', 'Live mode is off. You can still weigh this page exactly.'],
  unrecorded: ['Not counted', 'This page loaded while Weighbridge was not recording.'],
};

interface Props {
  summary: Summary | null;
  /** The screen first. */
  conditionWords: string[] | undefined;
  /** Why there is no summary. */
  absent: keyof typeof ABSENT;
}

export function Total({ summary, conditionWords: [screen, ...options] = [], absent }: Props): JSX.Element {
  if (!summary) {
    const [title, text] = ABSENT[absent];
    return (
      <div aria-busy={absent === 'loading'}>
        <p class="total absent">{title}</p>
        <p class="muted">{text}</p>
      </div>
    );
  }
  const { mode, visit, totals, steps, conditions, stoppedAfterLoadMs: stoppedMs } = summary;
  const exact = mode === 'exact';
  const stopped =
    typeof stoppedMs === 'number' ? `Stopped ${formatDuration(stoppedMs)} after the load event` : undefined;
  return (
    <div>
      <p class="total" id="total" title={`${formatWhole((steps?.[0] ?? totals).transferBytes)} bytes`}>
        {loadText(summary)}
      </p>
      <p>{laterText(summary)}</p>
      <p class="muted" title={stopped}>
        transferred · {exact ? `exact, ${visit} cache` : 'live'}
      </p>
      {(exact || conditions?.device === 'mobile') && <p class="muted">{screen}</p>}
      {options.length > 0 && (
        <p class="ellipsis" title={options.join(', ')}>
          {options.join(', ')}
        </p>
      )}
    </div>
  );
}

/** What the total lacks, and what the cache spared it. These need the whole width. */
export function TotalRemarks({ summary }: { summary: Summary }): JSX.Element | null {
  const lacking = boundReason(summary);
  const cached = [firstVisitText(summary.firstVisit), cachedStepsText(summary.cachedSteps)].filter(Boolean).join(' ');
  // A missed load has a notice of its own, with the way to mend it.
  if (joinedLate(summary) || !(lacking || cached)) return null;
  return (
    <div class="total-remarks">
      <p class={isLowerBound(summary) ? 'bound-reason' : 'muted'}>{lacking}</p>
      <p>{cached}</p>
    </div>
  );
}
