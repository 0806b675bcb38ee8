import './times.css';
import type { JSX } from 'preact';
import { MOMENT_LABELS, MOMENTS, type PageTiming } from '../../core/report/timing';
import { formatDuration } from '../../core/units';

const UNSEEN = 'Not known. Chrome times a paint only while the tab is in view.';

/** The page's three times, side by side. With several loads, each median has its range below it. */
export function Times({ timing }: { timing: PageTiming | undefined }): JSX.Element | null {
  if (!timing || timing.loadMs === null) return null;
  return (
    <dl class="times" aria-label={timing.runs > 1 ? `Times, as medians of ${timing.runs} loads` : 'Times'}>
      {MOMENTS.map((moment) => {
        const [ms, range] = [timing[moment], timing.ranges[moment]];
        return (
          <div key={moment} title={ms === null ? UNSEEN : undefined}>
            <dt class="muted">{MOMENT_LABELS[moment]}</dt>
            <dd>{ms === null ? 'Not seen' : formatDuration(ms)}</dd>
            {timing.runs > 1 && range && <dd class="muted">{range.map(formatDuration).join(' to ')}</dd>}
          </div>
        );
      })}
    </dl>
  );
}
