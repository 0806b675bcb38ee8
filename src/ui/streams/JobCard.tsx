import './streams.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Job } from '../../core/streams/job';
import { describeAmount, describeProgress } from '../../core/streams/progress';
import { taskNamed, transformNamed } from '../../core/streams/registry';
import { hintOf, labelOf } from '../../core/streams/source';
import { formatBytes, formatDuration } from '../../core/units';
import { Notice } from '../Notice';
import { JobActions } from './JobActions';
import { ResultView } from './ResultView';

interface Props {
  job: Job;
  /** The tab in which to run it again, if its own has gone. */
  tabId: number | undefined;
  /** Whether its details show until the user says otherwise. */
  prominent: boolean;
}

const STATE_WORDS = {
  queued: 'Waiting for its turn',
  running: 'Running',
  done: 'Done',
  failed: 'Failed',
  stopped: 'Stopped',
  paused: 'Paused',
  interrupted: 'Interrupted',
};

function standing({ state, progress, host, keptBytes }: Job): string {
  if (keptBytes) return `${describeAmount({ ...progress, bytesRead: keptBytes })} kept`;
  const read =
    state === 'done'
      ? `${formatBytes(progress.bytesRead)} in ${formatDuration(progress.elapsedMs)}`
      : describeAmount(progress);
  return host ? `${read} · ran in the ${host}` : '';
}

export function JobCard({ job, tabId, prominent }: Props): JSX.Element {
  const { spec, state, progress, status, views, notes, error } = job;
  const [chosen, setChosen] = useState<boolean | null>(null);
  const open = chosen ?? prominent;
  const steps = [
    ...spec.via.map((name) => transformNamed(name).title),
    spec.tasks.map((name) => taskNamed(name).title).join(' + '),
  ];
  const names = spec.sources.map((source) => hintOf(source).name).join(', ') || 'Partial download';
  const running = state === 'running';
  const hasDetails = views.some(({ facts, tables, images }) => facts?.length || tables?.length || images?.length);
  return (
    <article class="stream-job" aria-label={`${steps.join(', ')}: ${names}`}>
      <div class="stream-line">
        <h3 class="ellipsis" title={spec.sources.map(labelOf).join('\n')}>
          {steps.join(' → ')} <bdi class="muted">{names}</bdi>
        </h3>
        {hasDetails && (
          <button type="button" class="button small quiet" aria-expanded={open} onClick={() => setChosen(!open)}>
            {open ? 'Less' : 'Details'}
          </button>
        )}
      </div>
      {running && (
        <div>
          {progress.totalBytes ? (
            <progress aria-label="Progress" max={progress.totalBytes} value={progress.bytesRead} />
          ) : (
            <progress key="unknown" aria-label="Progress" />
          )}
          <p class="muted">{status ?? describeProgress(progress)}</p>
        </div>
      )}
      {error && <Notice tone={state === 'failed' ? 'bad' : 'warn'}>{error}</Notice>}
      {state !== 'failed' && views.map((view, i) => <ResultView key={i} view={view} open={open} />)}
      {notes.map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
      <div class="stream-line stream-foot">
        <p class="muted" role="status">
          {[STATE_WORDS[state], running ? job.host && `in the ${job.host}` : standing(job)].filter(Boolean).join(' · ')}
        </p>
        <JobActions job={job} tabId={tabId} />
      </div>
    </article>
  );
}
