import type { JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import { describeNetwork } from '../../core/report/network';
import type { Report } from '../../core/report/report';
import { formatTimeChange, MOMENT_LABELS, MOMENTS, type TimingChange } from '../../core/report/timing';
import { formatDuration } from '../../core/units';

interface Props {
  timing: TimingChange;
  before: Report;
  after: Report;
}

export function TimeChanges({ timing, before, after }: Props): JSX.Element {
  const network = after.conditions?.network;
  const runs = Math.min(before.timing?.runs ?? 1, after.timing?.runs ?? 1);
  const link = network ? plainText(describeNetwork(String(network)), 40) : 'your own connection';
  const remark = `On ${link}, from ${runs > 1 ? `the medians of ${runs} loads` : 'one load'} of each.`;
  return (
    <section aria-label="Time">
      <dl class="time-changes">
        {MOMENTS.map((moment) => {
          const change = timing[moment];
          return (
            change && (
              <div key={moment}>
                <dt class="muted">{MOMENT_LABELS[moment]}</dt>
                <dd>
                  {formatDuration(change.beforeMs)} → {formatDuration(change.afterMs)}{' '}
                  <span class={change.withinSpread ? 'muted' : change.ms < 0 ? 'sooner' : 'later'}>
                    {formatTimeChange(change)}
                  </span>
                </dd>
              </div>
            )
          );
        })}
      </dl>
      <p class="fine-print">{remark}</p>
    </section>
  );
}
