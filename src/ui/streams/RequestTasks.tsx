import './streams.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { askQueue } from '../../bridge/jobs';
import type { Fields, RawOptions } from '../../core/streams/fields';
import { isMain, offeredTasks, suggestedVia, taskNamed } from '../../core/streams/registry';
import { hintOf, isSocket } from '../../core/streams/source';
import { prepare } from '../../core/streams/spec';
import type { RequestRow } from '../../core/weight/report';
import { useAttempt } from '../use-attempt';
import { FieldInputs } from './FieldInputs';
import { JobCard } from './JobCard';
import { useJobs } from './use-jobs';

export interface RequestTasksProps {
  request: RequestRow;
  /** The tab that made the request, while it is still open. */
  tabId?: number | undefined;
}

const SECOND_SOURCE: Fields = {
  secondSource: { kind: 'text', label: 'Compare with', help: 'The address of the other source.', required: true },
};

function needsInput(task: string): boolean {
  try {
    prepare({ tasks: [task], via: [], options: {} });
    return taskNamed(task).reads === 'pair';
  } catch {
    return true;
  }
}

function StartedJob({ id, tabId }: { id: string; tabId: number | undefined }): JSX.Element | null {
  const job = useJobs().jobs?.find((each) => each.id === id);
  return job ? <JobCard job={job} tabId={tabId} prominent /> : null;
}

function Tasks({ request, tabId }: RequestTasksProps): JSX.Element {
  const [asking, setAsking] = useState<string | null>(null);
  const [options, setOptions] = useState<RawOptions>({});
  const [jobId, setJobId] = useState<string>();
  const [attempt, outcome] = useAttempt();
  const source = { url: request.url };
  const hint = { name: request.fileName ?? hintOf(source).name, mimeType: request.mimeType };

  const start = (task: string): Promise<void> =>
    attempt(async () => {
      const pair = taskNamed(task).reads === 'pair';
      const sources = pair ? [source, { url: String(options.secondSource ?? '') }] : [source];
      const spec = { sources, via: suggestedVia(task, hint), tasks: [task], options };
      setJobId((await askQueue('jobs.start', { spec, tabId }))[0]);
    });
  function choose(task: string): void {
    setAsking(needsInput(task) && asking !== task ? task : null);
    if (!needsInput(task)) void start(task);
  }

  return (
    <div class="stack">
      <div class="row stream-choices">
        {(isSocket(source) ? ['records'] : offeredTasks(hint)).map((task) => (
          <button
            key={task}
            type="button"
            class="button small"
            title={taskNamed(task).summary}
            aria-expanded={needsInput(task) ? asking === task : undefined}
            onClick={() => choose(task)}
          >
            {taskNamed(task).title}
          </button>
        ))}
      </div>
      {asking && (
        <form
          key={asking}
          class="stack"
          onSubmit={(event) => {
            event.preventDefault();
            void start(asking);
          }}
        >
          <FieldInputs
            fields={{ ...(taskNamed(asking).reads === 'pair' && SECOND_SOURCE), ...taskNamed(asking).fields }}
            only={isMain}
            options={options}
            onChange={setOptions}
          />
          <div>
            <button type="submit" class="button small primary">
              Start
            </button>
          </div>
        </form>
      )}
      {outcome}
      {jobId && <StartedJob id={jobId} tabId={tabId} />}
    </div>
  );
}

/** The stream tasks that suit one request, each a click away, with the progress and result of the one started. */
export function RequestTasks({ request, tabId }: RequestTasksProps): JSX.Element | null {
  if (request.folded || !/^(https?|wss?|blob|data):/.test(request.url) || !URL.canParse(request.url)) return null;
  if (request.method !== 'GET')
    return <p class="muted">Only GET requests are sent again, so this one cannot be streamed.</p>;
  return <Tasks key={request.url} request={request} tabId={tabId} />;
}
