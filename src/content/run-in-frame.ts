import { runEvents } from '../core/scripts/answer';
import { Execution, type Launch } from '../core/scripts/execution';

/** Leaves the extension time to report its own timeout. The frame's only matters once the popup has closed. */
const GRACE_MS = 1000;

/** Runs a task in this frame, and answers the extension's calls for news and for a stop while it does. */
export async function runInFrame({ id, timeoutMs, task }: Launch): Promise<string> {
  const events = runEvents(id);
  const execution = new Execution();
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const tell = (): void => void document.dispatchEvent(new CustomEvent(events.news, { detail: execution.news() }));
  const timer = setTimeout(cancel, timeoutMs + GRACE_MS);
  document.addEventListener(events.ask, tell);
  document.addEventListener(events.cancel, cancel);
  try {
    return await execution.run(task, controller.signal);
  } finally {
    clearTimeout(timer);
    document.removeEventListener(events.ask, tell);
    document.removeEventListener(events.cancel, cancel);
  }
}
