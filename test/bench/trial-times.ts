// The times that a trial predicts, against the same files deployed and loaded under Chrome's own throttling.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../support/browser';
import { serveFolder } from '../support/folder';
import { TRUST_FLAG } from '../support/tls';
import { FIX_SITES, FOLDER, fixSite } from './fix-sites';
import { installLighthouse, lighthouseSavings } from './lighthouse';
import { LOOPBACK_ONLY } from './real-sites';

const NETWORK = 'slow-4g';
const VIEWPORT = '1350x940';
const PROTOCOLS = ['HTTP/1.1', 'HTTP/2'];
const LIMITS = { loadMs: ['load', 10], lcpMs: ['largest paint', 15] };
/** The audits of what the fixes do. These two tell of the same bytes, so only the larger counts. */
const FORMAT_AUDITS = ['modern-image-formats', 'uses-optimized-images'];
const OTHER_AUDITS = ['uses-responsive-images', 'offscreen-images', 'unminified-css', 'unminified-javascript'];

const serveBothWays = (folder) =>
  Promise.all(PROTOCOLS.map((name) => serveFolder(folder, { http2: name === 'HTTP/2' })));

async function record(wb, { url }, options) {
  const { page, tabId } = await wb.openTab();
  return { page, report: await wb.send('weight.exact', { tabId, url, viewport: VIEWPORT, ...options }) };
}

async function timeThrottled(wb, site, runs) {
  const { page, report } = await record(wb, site, { network: NETWORK, runs });
  await page.close();
  return report.timing;
}

/** One trial of a page for each protocol, so that its pictures are encoded once. */
async function tryFixes(wb, sites) {
  const recorded = [];
  for (const site of sites) {
    recorded.push(await record(wb, site, { inspect: true }));
    await wb.send('inspection.cancel', { tabId: await wb.tabIdOf(recorded.at(-1).page) });
  }
  const id = crypto.randomUUID();
  await wb.send('trial.start', { id, pages: recorded.map(({ report }) => ({ report })), network: NETWORK, runs: 1 });
  let status;
  do {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    status = await wb.send('trial.status', { id });
  } while (status.state === 'running' || status.isTiming);
  for (const { page } of recorded) await page.close();
  const failed = status.state === 'done' ? status.trials.find(({ timing }) => !timing) : status;
  if (failed) throw new Error(`The trial gave no times. ${failed.error ?? failed.untried ?? failed.gaps.join(' ')}`);
  return { id, timings: status.trials.map(({ timing }) => timing) };
}

/** Serves a copy of the site with the trial's own files in it. */
async function deploy(wb, id, source, site, http2) {
  const copy = join(FOLDER, 'deployed');
  rmSync(copy, { recursive: true, force: true });
  cpSync(source, copy, { recursive: true });
  for (const { url } of (await wb.send('trial.files', { id })).filter((file) => file.url.startsWith(site.url))) {
    const base64 = await wb.control.evaluate(
      async (payload) => {
        const { value } = await chrome.runtime.sendMessage({ type: 'trial.file', payload });
        return (await value.bytes()).toBase64();
      },
      { id, url },
    );
    writeFileSync(
      join(copy, decodeURIComponent(new URL(url).pathname).replace(/\/$/, '/index.html')),
      base64,
      'base64',
    );
  }
  return serveFolder(copy, { http2 });
}

async function* onSite(wb, name, quick) {
  const source = await fixSite(name);
  const sites = await serveBothWays(source);
  const { id, timings } = await tryFixes(wb, sites);
  const deployed = [];
  for (const [i, protocol] of PROTOCOLS.entries()) {
    const copy = await deploy(wb, id, source, sites[i], protocol === 'HTTP/2');
    const real = await timeThrottled(wb, copy, quick ? 1 : 3);
    copy.close();
    deployed.push(real);
    for (const [moment, [words, atMost]] of Object.entries(LIMITS)) {
      yield {
        name: `${name}, ${protocol}: error of the predicted ${words}`,
        value: 100 * Math.abs(timings[i][moment] / real[moment] - 1),
        unit: '%',
        atMost,
        detail: `${timings[i][moment]} ms against ${real[moment]} ms (${real.ranges[moment]?.join(' to ')})`,
      };
    }
  }

  const saved = (await timeThrottled(wb, sites[0], 1)).lcpMs - deployed[0].lcpMs;
  const audits = await lighthouseSavings(sites[0].url, [...FORMAT_AUDITS, ...OTHER_AUDITS]);
  const predictions = {
    'the trial': timings[0].before.lcpMs - timings[0].lcpMs,
    Lighthouse: OTHER_AUDITS.reduce(
      (sum, audit) => sum + audits[audit],
      Math.max(...FORMAT_AUDITS.map((audit) => audits[audit])),
    ),
  };
  for (const [who, predicted] of Object.entries(predictions)) {
    yield {
      name: `${name}: error of the saving in largest paint, by ${who}`,
      value: Math.round(Math.abs(predicted - saved)),
      unit: 'ms',
      detail: `${Math.round(predicted)} ms against ${saved} ms`,
    };
  }
  for (const site of sites) site.close();
}

export async function* trialTimes({ quick }) {
  installLighthouse();
  const wb = await launch({ args: [LOOPBACK_ONLY, TRUST_FLAG] });
  try {
    for (const name of FIX_SITES.slice(0, quick ? 1 : undefined)) yield* onSite(wb, name, quick);
  } finally {
    await wb.close();
  }
}
