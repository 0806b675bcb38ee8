import { useEffect, useRef, useState } from 'preact/hooks';
import { tabReport } from '../../bridge/tab-report';
import { messageOf } from '../../core/errors';
import type { Report } from '../../core/weight/report';
import type { Loaded } from '../../ui/report/use-loaded';

/** The whole report is costly to build and send, so it follows a loading page at this pace. */
const PAUSE_MS = 700;

/** A tab's whole report, fetched at once and then again after each burst of revisions. */
export function useTabReport(tabId: number, revision: string): Loaded<Report | null> {
  const [loaded, setLoaded] = useState<Loaded<Report | null> & { tabId?: number }>({});
  const queue = useRef(Promise.resolve());
  useEffect(() => {
    let wanted = true;
    queue.current = queue.current.then(async () => {
      if (!wanted) return;
      await tabReport(tabId).then(
        (value) => setLoaded({ tabId, value }),
        (error: unknown) => setLoaded({ tabId, error: messageOf(error) }),
      );
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    });
    return () => {
      wanted = false;
    };
  }, [tabId, revision]);
  return loaded.tabId === tabId ? loaded : {};
}
