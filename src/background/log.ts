import { joinLog } from '../bridge/log';
import { logMessages } from '../bridge/messages/log';
import { serve } from '../bridge/serve';
import { explainRequests } from '../core/counting/explain';
import { isLogOn, log } from '../core/log';
import { storedTabIds } from './weight/tab-storage';
import { recordedTab } from './weight/tabs';

async function explain(reportId: string): Promise<string[] | null> {
  for (const tabId of await storedTabIds()) {
    // The id of a saved live report starts with its page's.
    const page = (await recordedTab(tabId)).pages.all.find(({ id }) => reportId.startsWith(id));
    if (page) return explainRequests(page.report().requests, page);
  }
  return null;
}

export function startLog(): void {
  joinLog('recorder');
  serve(logMessages, {
    'log.requests': ({ reportId }) => explain(reportId),
    'log.swallowed': ({ text }) => {
      log('swallowed', `In the page: ${text}`);
      return isLogOn();
    },
  });
}
