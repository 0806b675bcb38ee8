// The service worker's own cost of recording a busy page: V8's profile of it, and all that it hands to storage.
import { launchUnattached } from '../support/unattached';
import { loadManyRequests } from './many-requests';
import { median, sample } from './measure';

function countWrites() {
  const { session } = chrome.storage;
  const set = session.set.bind(session);
  globalThis.written = { writes: 0, bytes: 0 };
  session.set = (items) => {
    written.writes++;
    written.bytes += JSON.stringify(items).length;
    return set(items);
  };
}

function busyMs({ nodes, samples, timeDeltas }) {
  const idle = nodes.find(({ callFrame }) => callFrame.functionName === '(idle)')?.id;
  return samples.reduce((sum, id, i) => sum + (id === idle ? 0 : timeDeltas[i]), 0) / 1000;
}

async function record(requests) {
  const wb = await launchUnattached();
  try {
    // Compiling the recorder would otherwise flatter the larger page.
    await wb.evaluate((id) => chrome.tabs.remove(id), await loadManyRequests(wb, 500));
    const { targetInfos } = await wb.protocol.send('Target.getTargets');
    const { targetId } = targetInfos.find(({ url }) => url.endsWith('/service-worker-loader.js'));
    const { sessionId } = await wb.protocol.send('Target.attachToTarget', { targetId, flatten: true });
    const send = (method, params) => wb.protocol.send(method, params, sessionId);
    await send('Runtime.evaluate', { expression: `(${countWrites})()` });
    await send('Profiler.enable');
    await send('Profiler.start');
    await loadManyRequests(wb, requests);
    const { profile } = await send('Profiler.stop');
    const { result } = await send('Runtime.evaluate', { expression: 'written', returnByValue: true });
    return { cpu: busyMs(profile), writes: result.value.writes, kilobytes: result.value.bytes / 1000 };
  } finally {
    await wb.close();
  }
}

export async function* recorder({ quick }) {
  const base = quick ? 1000 : 2000;
  const { few, many } = await sample(quick ? 1 : 3, { few: () => record(base), many: () => record(10 * base) });
  for (const [key, what, unit] of [
    ['cpu', 'Recorder CPU time', 'ms'],
    ['writes', 'Storage writes', 'writes'],
    ['kilobytes', 'Bytes written to storage', 'kB'],
  ]) {
    const [large, small] = [many, few].map((runs) => median(runs.map((run) => run[key])));
    const detail = `${large.toFixed(0)} against ${small.toFixed(0)} ${unit}`;
    const name = `${what} at ${(10 * base).toLocaleString('en')} requests, against a tenth`;
    yield { name, value: large / small, unit: '×', atMost: 12, detail };
  }
}
