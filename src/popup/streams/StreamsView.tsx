import './streams-view.css';
import type { JSX } from 'preact';
import { askQueue } from '../../bridge/jobs';
import { isActive, isDisposable } from '../../core/streams/job';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { JobCard } from '../../ui/streams/JobCard';
import { useJobs } from '../../ui/streams/use-jobs';
import { useAttempt } from '../../ui/use-attempt';
import type { ViewProps } from '../tab';
import { JobForm } from './JobForm';

function JobList({ tab }: ViewProps): JSX.Element {
  const { jobs, error } = useJobs();
  const [attempt, outcome] = useAttempt();
  if (error) return <Notice tone="bad">The job list did not load ({error}). Close this view and try again.</Notice>;
  if (!jobs) return <div aria-busy="true" />;
  const shown = jobs.filter((job) => (job.tab?.incognito ?? false) === tab.incognito).reverse();
  if (shown.length === 0) {
    const text = 'Search, check, compare, read or save a payload of any size. Jobs go on when you close this.';
    return <EmptyState title="No jobs yet" text={text} />;
  }
  const finished = shown.filter(isDisposable);
  const clear = (): Promise<void> =>
    attempt(() => Promise.all(finished.map(({ id }) => askQueue('jobs.halt', { id, how: 'remove' }))));
  return (
    <section class="stack stream-jobs" aria-labelledby="stream-jobs">
      <div class="stream-line">
        <h2 id="stream-jobs">Jobs</h2>
        {finished.length > 1 && (
          <button type="button" class="button small quiet" onClick={clear}>
            Clear finished
          </button>
        )}
      </div>
      {outcome}
      {shown.map((job, i) => (
        <JobCard key={job.id} job={job} tabId={tab.id} prominent={i === 0 || isActive(job)} />
      ))}
    </section>
  );
}

export function StreamsView({ tab }: ViewProps): JSX.Element {
  return (
    <div class="stack">
      <JobForm tab={tab} />
      <JobList tab={tab} />
    </div>
  );
}
