import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { readState, visitOptionsKey } from '../../bridge/popup-state';
import { routes } from '../../bridge/report-routes';
import { send } from '../../bridge/send';
import type { GivenOptions } from '../../core/options/registry';
import { EmptyState } from '../../ui/EmptyState';
import { useLoaded } from '../../ui/report/use-loaded';
import { keepForComparing, STOPPED } from '../open-report';
import { Pending } from '../Page';

const OVER = 'This recording has ended. What it measured is in the history; start another from the popup.';

async function record(tabId: number, visit: 'cold' | 'warm', signal: AbortSignal): Promise<string> {
  const options = await readState<GivenOptions>(visitOptionsKey(tabId));
  signal.throwIfAborted();
  const id = await keepForComparing(await send('weight.exact', { ...options, tabId, warm: visit === 'warm' }));
  signal.throwIfAborted();
  return id;
}

async function comeForward(): Promise<void> {
  const own = await browser.tabs.getCurrent();
  await browser.tabs.update(own?.id, { active: true });
  if (own?.windowId !== undefined) await browser.windows.update(own.windowId, { focused: true });
}

/** Runs in this page and not in the popup, which closes as soon as the user looks elsewhere. */
export function VisitsView({ tabId }: { tabId: number }): JSX.Element {
  const [step, setStep] = useState('first');
  const [controller] = useState(() => new AbortController());
  const { error } = useLoaded(async () => {
    if (!tabId) throw new Error(OVER);
    // Reload, Back and a restored session must not empty the cache and reload a tab again.
    history.replaceState(null, '', routes.visits(0));
    try {
      const first = await record(tabId, 'cold', controller.signal);
      setStep('repeat');
      location.replace(routes.compare(first, await record(tabId, 'warm', controller.signal)));
    } finally {
      await comeForward();
    }
  }, [tabId]);
  if (error) return <Pending error={error} />;
  const stop = async (): Promise<void> => {
    controller.abort(new Error(STOPPED));
    await send('weight.stop', { tabId });
  };
  return (
    <EmptyState title={`Recording the ${step} visit`} text="Keep the page’s tab in front. The comparison opens here.">
      <progress aria-label="Recording" />
      <button type="button" class="button" onClick={stop}>
        Stop
      </button>
    </EmptyState>
  );
}
