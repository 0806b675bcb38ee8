// Live mode: the routing of `core`, given the browser's tabs and settings.
import { OWN_TRAFFIC_PREFIX } from '../../bridge/job-channels';
import type { Sender } from '../../bridge/serve';
import { isPaused } from '../../bridge/settings';
import { LiveRouting, type TimingBatch } from '../../core/counting/live-routing';
import { isOwnTraffic } from '../own-traffic';
import { currentSettings, hasFullAccess } from './current-settings';
import { noteOrigin, tabsOf } from './tab-origins';
import { withTab } from './tabs';
import { injectTimingScript } from './timing-script';

export const live = new LiveRouting({
  withTab,
  isPaused: (url) => isPaused(currentSettings(), url),
  hasFullAccess,
  isOwnTraffic,
  isTaggedAsOwn: (url) => url.includes(OWN_TRAFFIC_PREFIX),
  noteOrigin,
  tabsOf,
  injectTimingScript,
});

export const onTimings = (batch: TimingBatch, sender: Sender): Promise<boolean> =>
  live.onTimings(batch, { ...sender, tabId: sender.tab?.id as number });
