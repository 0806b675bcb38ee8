import { Execution, type Launch } from '../core/scripts/execution';
import { runEvents } from '../core/scripts/reply';
import { formatDuration } from '../core/units';

/** Leaves the extension time to report its own timeout. The frame's only matters once the popup has closed. */
const GRACE_MS = 1000;
/** How long a reply waits in the frame for a popup that was closed while the script ran. */
const KEEP_REPLY_MS = 600_000;

/** Runs a task in this frame, and answers the extension's calls for an update and for a stop while it does. */
export async function runInFrame({ id, timeoutMs, task }: Launch): Promise<string> {
  const events = runEvents(id);
  const execution = new Execution();
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const timeOut = (): void =>
    controller.abort(new DOMException(`The script timed out after ${formatDuration(timeoutMs)}.`, 'TimeoutError'));
  const sendUpdate = (): void =>
    void document.dispatchEvent(new CustomEvent(events.update, { detail: execution.update() }));
  const timer = setTimeout(timeOut, timeoutMs + GRACE_MS);
  document.addEventListener(events.ask, sendUpdate);
  document.addEventListener(events.cancel, cancel);
  const reply = execution.run(task, controller.signal);
  const sendReply = async (event: Event): Promise<void> => {
    event.preventDefault();
    document.dispatchEvent(new CustomEvent(events.reply, { detail: await reply }));
  };
  document.addEventListener(events.rejoin, sendReply);
  try {
    return await reply;
  } finally {
    setTimeout(() => document.removeEventListener(events.rejoin, sendReply), KEEP_REPLY_MS);
    clearTimeout(timer);
    document.removeEventListener(events.ask, sendUpdate);
    document.removeEventListener(events.cancel, cancel);
  }
}
