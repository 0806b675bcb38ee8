// `snippetSource` wraps this file's text around a snippet, and the whole becomes the worker's script.
import { Execution, type Launch } from '../core/scripts/execution';

declare const launch: Launch;

const PROGRESS_MS = 100;

addEventListener(
  'message',
  async ({ ports: [port] }: MessageEvent) => {
    const tell = (): void => port?.postMessage({ news: execution.news() });
    // News goes out at once, since a busy loop would never let a timer fire.
    let toldAt = 0;
    const execution = new Execution((kind) => {
      if (kind === 'progress' && Date.now() - toldAt < PROGRESS_MS) return;
      toldAt = Date.now();
      tell();
    });
    setInterval(tell, PROGRESS_MS);
    // Cancelling ends the whole worker, so nothing ever has to abort this signal.
    port?.postMessage({ answer: await execution.run(launch.task, new AbortController().signal) });
  },
  { once: true },
);
