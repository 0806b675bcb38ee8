// node run-lighthouse.mjs <folder with Lighthouse> <url>...: one process and one browser for the list, as `weigh` has.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findBrowser } from '../../build/cli/find-browser.js';

const [folder, ...urls] = process.argv.slice(2);
const installed = (name) => import(pathToFileURL(createRequire(join(resolve(folder), 'index.js')).resolve(name)));
const [{ default: lighthouse }, { launch }] = await Promise.all(['lighthouse', 'chrome-launcher'].map(installed));

const chromeFlags = ['--headless', '--disable-dev-shm-usage', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
const chrome = await launch({ chromePath: findBrowser(), chromeFlags });
try {
  for (const url of urls) {
    const flags = { port: chrome.port, onlyAudits: ['total-byte-weight'], disableFullPageScreenshot: true };
    const { lhr } = await lighthouse(url, flags);
    console.log(lhr.audits['total-byte-weight'].numericValue ?? Number.NaN);
  }
} finally {
  chrome.kill();
}
