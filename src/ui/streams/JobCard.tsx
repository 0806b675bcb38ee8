import './streams.css';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { CONCURRENT_JOBS, type Job } from '../../core/streams/job';
import { describeAmount, describeProgress } from '../../core/streams/progress';
import { taskNamed, transformNamed } from '../../core/streams/registry';
import { hintOf, labelOf } from '../../core/streams/source';
import { describeInputs } from '../../core/streams/spec';
import { formatBytes, formatDuration } from '../../core/units';
import { Notice } from '../Notice';
import { JobActions } from './JobActions';
import { Details, ResultHeadline } from './ResultView';

interface Props {
  job: Job;
  /** The tab in which to run it again, if its own has gone. */
  tabId: number | undefined;
  /** Whether its details show until the user says otherwise. */
  prominent: boolean;
  isNewest: boolean;
}

/** A card that appears this soon after its job began is one that the user is waiting for. */
const NEW_MS = 5000;

const STATE_WORDS = {
  queued: `Waiting for its turn: ${CONCURRENT_JOBS} jobs run at a time. A feed runs until you stop it`,
  running: 'Running',
  done: 'Done',
  failed: 'Failed',
  stopped: 'Stopped',
  paused: 'Paused',
  interrupted: 'Interrupted',
};

function standing({ state, progress, host, keptBytes, awaitsApproval, views }: Job): string {
  // A feed that was stopped has a result, but was not read to its end.
  const word = STATE_WORDS[state === 'done' && views.some(({ stopped }) => stopped) ? 'stopped' : state];
  if (state === 'queued') return word;
  if (awaitsApproval) return 'Waiting for your approval';
  if (state === 'running') return host ? `${word} in the ${host}` : word;
  if (keptBytes) return `${word} · ${describeAmount({ ...progress, bytesRead: keptBytes })} kept`;
  if (!host) return word;
  const read =
    state === 'done'
      ? `${formatBytes(progress.bytesRead)} in ${formatDuration(progress.elapsedMs)}`
      : describeAmount(progress);
  return `${word} in the ${host} · ${read}`;
}

export function JobCard({ job, tabId, prominent, isNewest }: Props): JSX.Element {
  const { spec, state, progress, status, views, notes, error } = job;
  const [chosen, setChosen] = useState<boolean | null>(null);
  const open = chosen ?? prominent;
  const steps = [
    ...spec.via.map((name) => transformNamed(name).title),
    spec.tasks.map((name) => taskNamed(name).title).join(' + '),
  ];
  const names = spec.sources.map((source) => hintOf(source).name).join(', ') || 'Partial download';
  const inputs = describeInputs(spec);
  // Records that came before a failure are true, and a feed's cannot be read again. Half a checksum is nothing.
  const shown = state === 'failed' ? views.filter(({ tables }) => tables?.some(({ exportable }) => exportable)) : views;
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (isNewest && Date.now() - job.createdAt < NEW_MS) card.current?.scrollIntoView({ block: 'nearest' });
  }, []);
  const hasDetails = shown.some(({ facts, tables, images }) => facts?.length || tables?.length || images?.length);
  return (
    <article ref={card} class="stream-job" aria-label={`${steps.join(', ')}: ${names}`}>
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
      {inputs && (
        <p class="muted stream-inputs">
          <bdi>{inputs}</bdi>
        </p>
      )}
      {job.awaitsApproval && (
        <Notice tone="warn">
          Chrome is waiting for you to keep or discard this file.{' '}
          <button type="button" class="button small" onClick={() => chrome.tabs.create({ url: 'chrome://downloads' })}>
            Open Downloads
          </button>
        </Notice>
      )}
      {state === 'running' && !job.awaitsApproval && (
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
      {shown.map((view, i) => (
        <ResultHeadline key={i} view={view} open={open} />
      ))}
      {/* The buttons come before the tables, so that they stay put while a live table grows. */}
      <div class="stream-line stream-foot">
        <p class="muted" role="status">
          {standing(job)}
        </p>
        <JobActions job={job} tabId={tabId} />
      </div>
      {notes
        .filter((note) => note !== error)
        .map((note) => (
          <Notice key={note} tone="warn">
            {note}
          </Notice>
        ))}
      {open &&
        shown.map((view, i) => <Details key={i} view={view} subject={[names, inputs].filter(Boolean).join(' ')} />)}
    </article>
  );
}
