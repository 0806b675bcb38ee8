import { useLayoutEffect, useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import { readSummary, type TabSummary, watchSummary } from '../../bridge/tab-summary';
import { messageOf } from '../../core/errors';
import type { Tab } from '../tab';

interface State {
  tabId: number;
  value?: TabSummary;
  error?: string;
}

let preloaded: State | undefined;

/** Lets the first render show the total, so that no frame is spent on the loading state. */
export function preloadSummary(tabId: number, value: TabSummary): void {
  preloaded = { tabId, value };
}

/** The stored summary comes first, since it needs no service worker. The worker's own answer follows the first paint. */
export function useTabSummary({ id: tabId, url }: Tab): Omit<State, 'tabId'> {
  const [state, setState] = useState<State>(preloaded ?? { tabId });
  useLayoutEffect(() => {
    let wanted = true;
    const isShown = preloaded?.tabId === tabId;
    preloaded = undefined;
    const show = (next: Omit<State, 'tabId'>): void => {
      if (wanted) setState((last) => ({ ...(last.tabId === tabId && { value: last.value }), tabId, ...next }));
    };
    const ask = (): Promise<void> =>
      send('weight.summary', { tabId }).then(
        (value) => show({ value }),
        (error: unknown) => show({ error: messageOf(error) }),
      );
    const stop = watchSummary(tabId, (value) => (value ? show({ value }) : void ask()));
    const askLater = (): void => void requestIdleCallback(ask, { timeout: 300 });
    if (isShown) askLater();
    else {
      void readSummary(tabId).then((value) => {
        if (!value) return ask();
        show({ value });
        askLater();
      });
    }
    return () => {
      wanted = false;
      stop();
    };
  }, [tabId, url]);
  return state.tabId === tabId ? state : {};
}
