// The job queue and inspections. A service worker is stopped at any time, and can hold neither files nor workers.

import { QUEUE_ALIVE, QUEUE_IN_USE } from '../bridge/job-channels';
import { joinLog } from '../bridge/log';
import { queueMessages } from '../bridge/messages/jobs';
import { serve } from '../bridge/serve';
import { serveInspections } from './inspection/serve';
import { allJobs, isAtRest, restoreJobs } from './job-list';
import { acceptPageHosts } from './page-link';
import { enqueueJobs, haltJob, runAgain } from './queue';
import { serveTrials } from './trial/serve';
import { serveWireSizes } from './wire-size/serve';

const IDLE_CHECK_MS = 20_000;

const forever = (): Promise<never> => new Promise(() => {});
const alive = new Promise<void>((resolve) => {
  void navigator.locks.request(QUEUE_ALIVE, () => {
    resolve();
    return forever();
  });
});
const ready = alive.then(restoreJobs);

joinLog('offscreen');
acceptPageHosts();
serveInspections();
serveWireSizes();
serveTrials();
serve(queueMessages, {
  'jobs.start': ({ spec, tabId, fileSuffix }) => ready.then(() => enqueueJobs(spec, tabId, fileSuffix)),
  'jobs.list': () => ready.then(allJobs),
  'jobs.halt': ({ id, how }) => ready.then(() => haltJob(id, how)),
  'jobs.again': ({ id, secrets, tabId }) => ready.then(() => runAgain(id, secrets, tabId)),
});

// Closes once it has been unused at two checks in a row, which gives the last job's clean-up time to finish.
let wasIdle = false;
setInterval(() => {
  void navigator.locks.request(QUEUE_IN_USE, { ifAvailable: true }, (lock) => {
    const isIdle = lock !== null && isAtRest();
    const closing = isIdle && wasIdle;
    wasIdle = isIdle;
    if (closing) close();
    return closing && forever();
  });
}, IDLE_CHECK_MS);
