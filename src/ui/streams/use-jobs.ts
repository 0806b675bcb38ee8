import { useEffect, useState } from 'preact/hooks';
import { watchJobs } from '../../bridge/jobs';
import { messageOf } from '../../core/errors';
import type { Job } from '../../core/streams/job';

/** Every job, kept up to date. `jobs` is `null` until the first answer. */
export function useJobs(): { jobs: Job[] | null; error: string | null } {
  const [jobs, setJobs] = useState<Job[] | null>(null);
  const [error, setError] = useState<string | null>(null);
  useEffect(() => {
    const unmounted = new AbortController();
    watchJobs(setJobs, unmounted.signal).catch((thrown: unknown) => setError(messageOf(thrown)));
    return () => unmounted.abort();
  }, []);
  return { jobs, error };
}

/** Runs what a button asks for, and keeps its error to show. */
export function useAttempt(): [error: string | null, attempt: (action: () => Promise<unknown>) => Promise<void>] {
  const [error, setError] = useState<string | null>(null);
  async function attempt(action: () => Promise<unknown>): Promise<void> {
    setError(null);
    try {
      await action();
    } catch (thrown) {
      setError(messageOf(thrown));
    }
  }
  return [error, attempt];
}
