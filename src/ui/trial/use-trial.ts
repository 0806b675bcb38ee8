import { useEffect, useState } from 'preact/hooks';
import type { TrialStatus } from '../../bridge/messages/trial';
import { watchTrial } from '../../bridge/trial';

/** The trial of a report: `undefined` until that is known, and `null` where none is in memory. */
export function useTrial(reportId: string): TrialStatus | null | undefined {
  const [seen, setSeen] = useState<{ reportId: string; status: TrialStatus | null }>();
  useEffect(() => watchTrial(reportId, (status) => setSeen({ reportId, status })), [reportId]);
  return seen?.reportId === reportId ? seen.status : undefined;
}
