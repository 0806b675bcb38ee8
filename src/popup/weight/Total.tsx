import type { JSX } from 'preact';
import { formatWhole } from '../../core/units';
import type { Summary } from '../../core/weight/summary';
import { boundReason, totalText } from '../../core/weight/words';

const ABSENT = {
  loading: ['', ''],
  paused: ['Paused', 'Live mode is off. You can still weigh this page exactly.'],
  unrecorded: ['Not counted', 'This page loaded while Weighbridge was not recording. Reload it, or weigh it exactly.'],
};

interface Props {
  summary: Summary | null;
  /** Why there is no summary. */
  absent: keyof typeof ABSENT;
}

export function Total({ summary, absent }: Props): JSX.Element {
  if (!summary) {
    const [title, text] = ABSENT[absent];
    return (
      <div aria-busy={absent === 'loading'}>
        <p class="total absent">{title}</p>
        <p class="muted">{text}</p>
      </div>
    );
  }
  const { mode, visit, totals } = summary;
  const how = mode === 'exact' ? `exact, ${visit} cache` : 'live';
  return (
    <div>
      <p class="total" id="total" title={`${formatWhole(totals.transferBytes)} bytes`}>
        {totalText(summary)}
      </p>
      <p class="muted">transferred · {how}</p>
      <p class="bound-reason">{boundReason(summary)}</p>
    </div>
  );
}
