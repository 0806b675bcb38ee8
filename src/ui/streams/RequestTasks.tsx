import './streams.css';
import type { JSX } from 'preact';
import type { RequestRow } from '../../core/report/report';
import type { Fields, RawOptions } from '../../core/streams/fields';
import { isMain, offeredTasks, suggestedVia, taskNamed } from '../../core/streams/registry';
import { hintOf, isSocket } from '../../core/streams/source';
import { prepare } from '../../core/streams/spec';
import { useAttempt } from '../use-attempt';
import { useKept } from '../use-kept';
import { FieldInputs } from './FieldInputs';
import { JobCard } from './JobCard';
import { startJobs } from './start-jobs';
import { useJobs } from './use-jobs';

export interface RequestTasksProps {
  request: RequestRow;
  /** The tab that made the request, while it is still open. */
  tabId?: number | undefined;
  /** Opens the full form. The Streams view gives it, and shows the job in its own list. */
  onMore?(): void;
}

const SECOND_SOURCE: Fields = {
  secondSource: { kind: 'text', label: 'Compare with', help: 'The address of the other source.', required: true },
};

const hasAddress = ({ folded, url }: RequestRow): boolean =>
  !folded && /^(https?|wss?|blob|data):/.test(url) && URL.canParse(url);

export const canStream = (request: RequestRow): boolean => hasAddress(request) && request.method === 'GET';

function needsInput(task: string): boolean {
  try {
    prepare({ tasks: [task], via: [], options: {} });
    return taskNamed(task).reads === 'pair';
  } catch {
    // A task that refuses empty options needs some from the user.
    return true;
  }
}

function StartedJob({ id, tabId }: { id: string; tabId: number | undefined }): JSX.Element | null {
  const job = useJobs().jobs?.find((each) => each.id === id);
  return job ? <JobCard job={job} tabId={tabId} prominent isNewest /> : null;
}

/** What has been chosen for the request that was last worked on. */
interface Choices {
  url: string;
  /** The task whose fields are showing. */
  asking: string | null;
  options: RawOptions;
  jobId?: string | undefined;
  /** The task or its options have changed since that job began. */
  outdated?: boolean;
}

const NO_CHOICES: Choices = { url: '', asking: null, options: {} };

function Tasks({ request, tabId, onMore }: RequestTasksProps): JSX.Element | null {
  const [kept, keep] = useKept('request-tasks', NO_CHOICES);
  const choices = kept?.url === request.url ? kept : { ...NO_CHOICES, url: request.url };
  const { asking, options, jobId } = choices;
  const [attempt, outcome] = useAttempt();
  const source = { url: request.url };
  const hint = { name: request.fileName ?? hintOf(source).name, mimeType: request.mimeType };

  const start = (task: string): Promise<void> =>
    attempt(async () => {
      const pair = taskNamed(task).reads === 'pair';
      const sources = pair ? [source, { url: String(options.secondSource ?? '') }] : [source];
      const spec = { sources, via: suggestedVia(task, hint), tasks: [task], options };
      const [id] = await startJobs(spec, tabId);
      keep({ ...choices, asking: needsInput(task) ? task : null, jobId: id, outdated: false });
    });
  function choose(task: string): void {
    if (needsInput(task)) keep({ ...choices, asking: asking === task ? null : task, outdated: true });
    else void start(task);
  }
  if (!kept) return null;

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
        {onMore && (
          <button type="button" class="button small quiet" title="Decode, decrypt, upload and more" onClick={onMore}>
            More
          </button>
        )}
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
            onChange={(changed) => keep({ ...choices, options: changed, outdated: true })}
          />
          <div>
            <button type="submit" class="button small primary">
              Start
            </button>
          </div>
        </form>
      )}
      {outcome}
      {jobId && choices.outdated && asking && (
        <p class="muted">The result below is from before these changes. Start again.</p>
      )}
      {jobId && !onMore && <StartedJob id={jobId} tabId={tabId} />}
    </div>
  );
}

/** The stream tasks that suit one request, each a click away, with the progress and result of the one started. */
export function RequestTasks(props: RequestTasksProps): JSX.Element | null {
  const { request } = props;
  if (!hasAddress(request)) return null;
  if (request.method !== 'GET')
    return <p class="muted">Only GET requests are sent again, so this one cannot be streamed.</p>;
  return <Tasks key={request.url} {...props} />;
}
