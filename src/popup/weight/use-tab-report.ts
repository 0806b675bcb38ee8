import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors';
import type { Report } from '../../core/report/report';
import type { Summary } from '../../core/report/summary';
import type { Loaded } from '../../ui/report/use-loaded';

/** The whole report is costly to build and send, so it follows a loading page at this pace. */
const PAUSE_MS = 700;

const readReport = async (tabId: number): Promise<Report | null> =>
  (await import('../../bridge/tab-report')).tabReport(tabId);

/** The whole report that a summary stands for, fetched at once and then again after each burst of changes. */
export function useTabReport(tabId: number, summary: Summary | null, recording: boolean): Loaded<Report | null> {
  const [loaded, setLoaded] = useState<Loaded<Report | null> & { id?: string }>({});
  const queue = useRef(Promise.resolve());
  const id = summary?.id;
  const revision = JSON.stringify([
    summary?.totals,
    summary?.notices.length,
    summary?.steps?.length,
    summary?.inspection,
  ]);
  useEffect(() => {
    let wanted = id !== undefined;
    queue.current = queue.current.then(async () => {
      if (!wanted) return;
      await readReport(tabId).then(
        (value) => setLoaded({ id: value?.id ?? id, value }),
        (error: unknown) => setLoaded({ id, error: messageOf(error) }),
      );
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    });
    return () => {
      wanted = false;
    };
  }, [tabId, id, revision, recording]);
  return loaded.id === id ? loaded : {};
}
