// Opens the real toolbar popup of a copy of the build, to which only a stopwatch and an empty popup are added.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchUnattached } from '../support/unattached';
import { loadManyRequests } from './many-requests';
import { interleave } from './measure';

const POPUP = 'src/popup/index.html';

function stopwatch() {
  const observer = new MutationObserver(() => {
    if (!document.getElementById('total')) return;
    observer.disconnect();
    const shown = () => new BroadcastChannel('shown').postMessage(performance.timeOrigin + performance.now());
    requestAnimationFrame(() => setTimeout(shown));
  });
  observer.observe(document, { childList: true, subtree: true });
}

async function timeOpening(popup) {
  const rest = () => new Promise((resolve) => setTimeout(resolve, 250));
  await chrome.action.setPopup({ popup });
  const channel = new BroadcastChannel('shown');
  const shown = new Promise((resolve) => (channel.onmessage = ({ data }) => resolve(data)));
  const start = performance.timeOrigin + performance.now();
  await chrome.action.openPopup();
  // Chrome shows the window when the page has loaded, so the total cannot be seen before that.
  const opened = performance.timeOrigin + performance.now();
  const ms = Math.max(opened, await shown) - start;
  channel.close();
  await rest();
  for (const view of chrome.extension.getViews({ type: 'popup' })) view.close();
  await rest();
  return ms;
}

export async function* popup({ quick }) {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-bench-'));
  cpSync('dist', folder, { recursive: true });
  const tag = '<script src="/stopwatch.js"></script>';
  writeFileSync(join(folder, 'stopwatch.js'), `(${stopwatch})()`);
  writeFileSync(join(folder, 'empty.html'), `<!doctype html>${tag}<p id="total">0</p>`);
  writeFileSync(join(folder, POPUP), readFileSync(join('dist', POPUP), 'utf8').replace('<title>', `${tag}<title>`));
  const wb = await launchUnattached(folder);
  try {
    await loadManyRequests(wb, 1000);
    const { ours, empty } = await interleave(quick ? 7 : 41, {
      ours: () => wb.evaluate(timeOpening, POPUP),
      empty: () => wb.evaluate(timeOpening, 'empty.html'),
    });
    const detail = `${ours.toFixed(0)} ms against ${empty.toFixed(0)} ms`;
    const name = 'Popup open until the total shows, against an empty popup';
    yield { name, value: ours / empty, unit: '×', atMost: 1.5, detail };
  } finally {
    await wb.close();
    rmSync(folder, { recursive: true });
  }
}
