// What Lighthouse says each audit would take off a page's largest paint, on a desktop screen and its slow 4G.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [folder, chromeFlags, url, ...onlyAudits] = process.argv.slice(2);
const installed = (name) => import(pathToFileURL(createRequire(join(resolve(folder), 'index.js')).resolve(name)));
const [{ default: lighthouse, desktopConfig }, { launch }] = await Promise.all(
  ['lighthouse', 'chrome-launcher'].map(installed),
);

const chrome = await launch({ chromeFlags: chromeFlags.split(/ (?=--)/) });
try {
  const throttling = { rttMs: 150, throughputKbps: 1600 / 1.024, cpuSlowdownMultiplier: 1 };
  const flags = { port: chrome.port, onlyAudits, throttling, disableFullPageScreenshot: true };
  const { lhr } = await lighthouse(url, flags, desktopConfig);
  console.log(JSON.stringify(Object.fromEntries(onlyAudits.map((id) => [id, lhr.audits[id].metricSavings?.LCP ?? 0]))));
} finally {
  chrome.kill();
}
