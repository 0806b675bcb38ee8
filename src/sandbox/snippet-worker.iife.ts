// `snippetSource` wraps this file's text around a snippet, and the whole becomes the worker's script.
import { Execution, type Launch } from '../core/scripts/execution';

declare const launch: Launch;

const PROGRESS_MS = 100;

addEventListener(
  'message',
  async ({ ports: [port] }: MessageEvent) => {
    const sendUpdate = (): void => port?.postMessage({ update: execution.update() });
    // An update goes out at once, since a busy loop would never let a timer fire.
    let sentAt = 0;
    const execution = new Execution((kind) => {
      if (kind === 'progress' && Date.now() - sentAt < PROGRESS_MS) return;
      sentAt = Date.now();
      sendUpdate();
    });
    setInterval(sendUpdate, PROGRESS_MS);
    // Cancelling ends the whole worker, so nothing ever has to abort this signal.
    port?.postMessage({ answer: await execution.run(launch.task, new AbortController().signal) });
  },
  { once: true },
);
