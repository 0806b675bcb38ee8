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
