import type { FilterLease } from '../core/streams/records/filter-protocol';

/** In the benchmark a pool gains far more on a costly filter than it loses on a cheap one. */
const DEFAULT_WORKERS = Math.min(4, navigator.hardwareConcurrency);

let sandbox: Promise<HTMLIFrameElement> | undefined;

function openSandbox(): Promise<HTMLIFrameElement> {
  const frame = Object.assign(document.createElement('iframe'), { src: '/src/sandbox/filter.html' });
  document.body.append(frame);
  return new Promise((resolve) => frame.addEventListener('load', () => resolve(frame)));
}

/** Borrows workers from the sandbox's pool, with a port to each. */
export async function leaseFilterWorkers(count = DEFAULT_WORKERS): Promise<{ ports: MessagePort[]; release(): void }> {
  sandbox ??= openSandbox();
  const frame = await sandbox;
  const message: FilterLease = { lease: crypto.randomUUID() };
  const channels = Array.from({ length: count }, () => new MessageChannel());
  const tell = (ports: MessagePort[]): void => frame.contentWindow?.postMessage(message, '*', ports);
  tell(channels.map(({ port2 }) => port2));
  return { ports: channels.map(({ port1 }) => port1), release: () => tell([]) };
}
