import './streams-view.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { askQueue } from '../../bridge/jobs';
import { EMPTY_JOB_FORM, JOB_FORM } from '../../bridge/popup-state';
import { isActive, isDisposable } from '../../core/streams/job';
import { Notice } from '../../ui/Notice';
import { JobCard } from '../../ui/streams/JobCard';
import { useJobs } from '../../ui/streams/use-jobs';
import { useAttempt } from '../../ui/use-attempt';
import { useKept } from '../../ui/use-kept';
import type { ViewProps } from '../tab';
import { JobForm } from './JobForm';
import { PageRequests } from './PageRequests';

function JobList({ tab }: ViewProps): JSX.Element {
  const { jobs, error } = useJobs();
  const [attempt, outcome] = useAttempt();
  if (error) return <Notice tone="bad">The job list did not load ({error}). Close this view and try again.</Notice>;
  if (!jobs) return <div aria-busy="true" />;
  const shown = jobs.filter((job) => (job.tab?.incognito ?? false) === tab.incognito).reverse();
  if (shown.length === 0)
    return <p class="muted">No jobs yet. They read a file of any size, and go on when you close this.</p>;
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
        <JobCard key={job.id} job={job} tabId={tab.id} prominent={i === 0 || isActive(job)} isNewest={i === 0} />
      ))}
    </section>
  );
}

export function StreamsView({ tab }: ViewProps): JSX.Element {
  const [form, setForm] = useKept(JOB_FORM, EMPTY_JOB_FORM);
  // Files cannot be kept with the form, and must outlast a look at the page's requests.
  const [files, setFiles] = useState<File[]>([]);
  if (!form) return <div aria-busy="true" />;
  return (
    <div class="stack">
      {form.open ? (
        <>
          <div class="stream-line">
            <h2>New job</h2>
            <button type="button" class="button small quiet" onClick={() => setForm({ ...form, open: false })}>
              This page’s requests
            </button>
          </div>
          <JobForm tab={tab} form={form} onChange={setForm} files={files} onFiles={setFiles} />
        </>
      ) : (
        <PageRequests
          tab={tab}
          onForm={(address) => {
            if (address) setFiles([]);
            setForm(
              address ? { ...EMPTY_JOB_FORM, open: true, more: true, addresses: [address] } : { ...form, open: true },
            );
          }}
        />
      )}
      <JobList tab={tab} />
    </div>
  );
}
