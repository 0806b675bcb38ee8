import browser from 'webextension-polyfill';
import { type DownloadState, jobSupportMessages } from '../../bridge/messages/jobs';
import { serve } from '../../bridge/serve';
import { openOffscreen } from '../offscreen';
import { recall, remember } from './journal';
import { removeRules, startReferring } from './network-rules';
import { describeTab, enterPage, leavePage } from './page-host';

/** Does for the job queue what its offscreen document cannot. Nothing here has to survive a stop of the worker. */
export function startJobs(): void {
  serve(jobSupportMessages, {
    'jobs.wake': openOffscreen,
    'jobs.remember': ({ id, json }) => remember(id, json),
    'jobs.recall': recall,
    'jobs.tab': ({ tabId }) => describeTab(tabId),
    'jobs.enterPage': ({ tabId, origin, portName }) => enterPage(tabId, origin, portName),
    'jobs.leavePage': ({ fragment }) => leavePage(fragment),
    'jobs.startReferring': ({ referrer }) => startReferring(referrer),
    'jobs.stopReferring': ({ fragment }) => removeRules(fragment),
    'jobs.cancelDownload': ({ downloadId }) => browser.downloads.cancel(downloadId),
    async 'jobs.deniedOrigin'({ origins }) {
      for (const origin of origins) {
        if (!(await browser.permissions.contains({ origins: [`${origin}/*`] }))) return origin;
      }
      return null;
    },
    async 'jobs.download'({ url, name }) {
      // The queue asks again if this worker was stopped before it could answer.
      const [started] = await browser.downloads.search({ url });
      return started?.id ?? browser.downloads.download({ url, filename: name, conflictAction: 'uniquify' });
    },
    async 'jobs.downloadState'({ downloadId }): Promise<DownloadState> {
      const [item] = await browser.downloads.search({ id: downloadId });
      if (!item) return { state: 'interrupted', path: '', error: 'USER_CANCELED', held: false };
      const held = !['safe', 'accepted'].includes(item.danger);
      return { state: item.state, path: item.filename, error: item.error ?? null, held };
    },
  });
}
