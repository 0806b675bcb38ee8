import '../ui/base.css';
import './popup.css';
import { render } from 'preact';
import { readState, STATE_CHANGES, type StateChange, VIEW_KEY, writeState } from '../bridge/popup-state';
import { App } from './App';
import { currentTab, followTab, type Tab } from './tab';
import { preloadSummary } from './weight/use-tab-summary';

/** A page of its own names its view in the address. The popup and the side panel come back to the last one. */
const keepsView = !location.search;
const channel = new BroadcastChannel(STATE_CHANGES);
let shown: { tab: Tab | null; view: string };

function show(change: Partial<typeof shown>): void {
  shown = { ...shown, ...change };
  render(<App {...shown} onView={chooseView} />, document.body);
}

function chooseView(view: string): void {
  show({ view });
  if (keepsView) writeState(VIEW_KEY, view, channel).catch(() => {});
}

void Promise.all([currentTab(), keepsView ? readState<string>(VIEW_KEY) : undefined]).then(async ([tab, kept]) => {
  const view = kept ?? location.hash.slice(1);
  if (tab && ['', 'weight'].includes(view)) await preloadSummary(tab.id);
  show({ tab, view });
  followTab((next) => show({ tab: next }));
  channel.onmessage = ({ data }: MessageEvent<StateChange>) => {
    if (keepsView && data.key === VIEW_KEY) show({ view: String(data.value) });
  };
});
