import '../ui/base.css';
import './popup.css';
import { render } from 'preact';
import { STATE_CHANGES, type StateChange, VIEW_KEY, writeState } from '../bridge/popup-state';
import { firstRead, keepsView } from './first-read';
import { Popup } from './Popup';
import { followTab, type Tab } from './tab';
import { preloadSummary } from './weight/use-tab-summary';

const channel = new BroadcastChannel(STATE_CHANGES);
let shown: { tab: Tab | null; view: string };

function show(change: Partial<typeof shown>): void {
  shown = { ...shown, ...change };
  render(<Popup {...shown} onView={chooseView} />, document.body);
}

function chooseView(view: string): void {
  show({ view });
  // The view is shown all the same, and the next popup opens on the one before.
  if (keepsView) writeState(VIEW_KEY, view, channel).catch(() => {});
}

void firstRead().then(({ tab, view, summary }) => {
  if (tab && summary) preloadSummary(tab.id, summary);
  show({ tab, view });
  // Not before the first paint.
  requestIdleCallback(() => void import('../bridge/log').then(({ joinLog }) => joinLog('popup')));
  followTab((next) => show({ tab: next }));
  channel.onmessage = ({ data }: MessageEvent<StateChange>) => {
    if (keepsView && data.key === VIEW_KEY) show({ view: String(data.value) });
  };
});
