import { execFile } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { JOB_CHANGES } from '../../src/bridge/job-channels';
import { launch } from '../support/browser';
import { inspectTarget } from '../support/inspect-target';
import { messengerOf } from '../support/messenger';
import { fileServer, jobsOf } from '../support/streams';

const SAMPLE_MS = 200;

/** Listens for the job's end, since asking for it again and again would cost the job some of the processor. */
const RUN_JOB = `async ({ channel, request }) => {
  const changes = new BroadcastChannel(channel);
  const ended = new Promise((resolve) => {
    changes.onmessage = ({ data: { job } }) => job && !['queued', 'running'].includes(job.state) && resolve(job);
  });
  const start = performance.now();
  const started = await chrome.runtime.sendMessage({ type: 'jobs.start', payload: request });
  const { error, host, results } = started.ok ? await ended : { error: started.message };
  changes.close();
  return { ms: performance.now() - start, error, host, result: results?.[0] };
}`;

/** A new browser with one tab on a new server. `run` times a job from its request to its result. */
export async function openBrowser() {
  const [wb, site] = await Promise.all([launch(), fileServer()]);
  const tab = await wb.openTab(site.page().url);
  const { targetInfos } = await wb.cdp.send('Target.getTargets');
  const [page, control] = [tab.page, wb.control].map((each) =>
    inspectTarget(wb.port, targetInfos.find(({ url }) => url === each.url()).targetId),
  );
  // Playwright watches the network of every page, which slows a fast read. Closing only disconnects it.
  await wb.browser.close();
  const send = messengerOf(control.evaluate);
  async function run(task, urls, { via = [], ...options } = {}) {
    await jobsOf({ send }).clear();
    const spec = { sources: [urls].flat().map((url) => ({ url })), via, tasks: [task], options };
    const job = await control.evaluate(RUN_JOB, { channel: JOB_CHANGES, request: { spec, tabId: tab.tabId } });
    if (job.error) throw new Error(`${task} failed: ${job.error}`);
    return job;
  }
  async function close() {
    site.close();
    await wb.close();
  }
  return { pid: wb.pid, site, page, run, close };
}

export async function residentBytes(group) {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pgid=,rss=']);
  const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  return rows.reduce((sum, [pgid, kibibytes]) => sum + (pgid === group ? kibibytes * 1024 : 0), 0);
}

/** The most memory that all the processes of a new browser hold together while `work` runs in it. */
export async function peakMemory(work) {
  const browser = await openBrowser();
  try {
    let [peak, running] = [0, true];
    const job = work(browser).finally(() => {
      running = false;
    });
    const sampling = async () => {
      for (; running; await setTimeout(SAMPLE_MS)) peak = Math.max(peak, await residentBytes(browser.pid));
    };
    const [{ ms }] = await Promise.all([job, sampling()]);
    return { peak, ms };
  } finally {
    await browser.close();
  }
}
