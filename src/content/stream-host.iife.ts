// Runs one stream job a port in the page, with the page's cookies and blob: URLs.
import type { PageHostGlobal } from '../bridge/job-channels';
import { logged } from '../core/log';
import { PageRefused } from '../core/streams/host';
import { type FromHost, HostedJob, type JobEnding, type RunOrder, type ToHost } from '../core/streams/protocol';
import { fitsInPage } from '../core/streams/routing';
import type { Source } from '../core/streams/source';
import { type JobSpec, needsOf } from '../core/streams/spec';
import { relayLog } from './relay-log';

const EMPTY_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

// The page's policy forbids it, so the job runs in the extension.
const allowsWasm = (): Promise<boolean> => WebAssembly.compile(EMPTY_MODULE).then(Boolean, () => false);

async function canRunHere(spec: JobSpec): Promise<boolean> {
  const needs = needsOf(spec);
  return (
    fitsInPage(spec) && (!needs.includes('crypto') || isSecureContext) && (!needs.includes('wasm') || allowsWasm())
  );
}

async function fetchAsPage(url: string, init: RequestInit, fragment: string): Promise<Response> {
  if (!url.startsWith('http')) return fetch(url, init);
  const attempt = (credentials: RequestCredentials): Promise<Response | null> =>
    fetch(url + fragment, { ...init, credentials }).catch(logged('Fetching as the page', null));
  const withCookies = await attempt('include');
  if (withCookies) return withCookies;
  // A server that allows every origin does so only for requests without cookies.
  const without = await attempt('same-origin');
  if (without?.ok) return without;
  await without?.body?.cancel();
  throw new PageRefused();
}

async function blobOf(source: Source): Promise<Blob | null> {
  if (!('url' in source && source.url.startsWith('blob:'))) return null;
  return fetch(source.url).then((response) => response.blob(), logged('Reading a blob in the page', null));
}

async function runHere(job: HostedJob, order: RunOrder, fragment: string): Promise<JobEnding> {
  const { spec } = order;
  if (await canRunHere(spec)) {
    const ending = await job.run(order, { fetch: (url, init) => fetchAsPage(url, init, fragment) }, true);
    if (ending.type !== 'refused') return ending;
  }
  return { type: 'refused', blobs: await Promise.all(spec.sources.map(blobOf)) };
}

relayLog();
(globalThis as unknown as PageHostGlobal).weighbridgeStreamHost = (portName, fragment) => {
  const port = chrome.runtime.connect({ name: portName });
  const stop = (): void => job.receive({ type: 'stop' });
  function post(message: FromHost): void {
    try {
      port.postMessage(message);
    } catch {
      // The extension was updated or turned off.
      stop();
    }
  }
  const job = new HostedJob(post);
  port.onDisconnect.addListener(stop);
  port.onMessage.addListener((message: ToHost) => {
    if (message.type === 'run') void runHere(job, message, fragment).then(post);
    else job.receive(message);
  });
};
