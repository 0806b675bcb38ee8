import { askQueue } from '../../bridge/jobs';
import type { JobSpec } from '../../core/streams/spec';

const REPEAT_MS = 700;

let last: { request: string; ids: Promise<string[]> } | undefined;

/** Starts what the user asked for. The same again a moment later is a key pressed twice, and joins the first. */
export function startJobs(spec: JobSpec, tabId: number | undefined): Promise<string[]> {
  const request = JSON.stringify([spec, tabId]);
  if (last?.request === request) return last.ids;
  const own = { request, ids: askQueue('jobs.start', { spec, tabId }) };
  last = own;
  // It holds the job's keys, so it is dropped and not merely dated.
  setTimeout(() => {
    if (last === own) last = undefined;
  }, REPEAT_MS);
  return own.ids;
}
