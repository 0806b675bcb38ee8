// Lighthouse at its quickest: one process and one browser for the whole list.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [folder, chromeFlags, ...urls] = process.argv.slice(2);
const installed = (name) => import(pathToFileURL(createRequire(join(resolve(folder), 'index.js')).resolve(name)));
const [{ default: lighthouse }, { launch }] = await Promise.all(['lighthouse', 'chrome-launcher'].map(installed));

const chrome = await launch({ chromeFlags: chromeFlags.split(/ (?=--)/) });
try {
  for (const url of urls) {
    const flags = { port: chrome.port, onlyAudits: ['total-byte-weight'], disableFullPageScreenshot: true };
    const { lhr } = await lighthouse(url, flags);
    console.log(lhr.audits['total-byte-weight'].numericValue ?? Number.NaN);
  }
} finally {
  chrome.kill();
}
