import browser from 'webextension-polyfill';
import { readNews } from '../../core/scripts/read-answer';
import { type Route, RunError } from '../run';

/** A worker in a sandbox page of its own. Removing the page ends the worker, whatever it is doing. */
export const workerRoute = (source: string): Route => ({
  name: 'worker',
  start: ({ signal, onNews }) =>
    new Promise((resolve, reject) => {
      const sandbox = document.createElement('iframe');
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }: MessageEvent<{ news?: string; answer?: string }>) => {
        const news = readNews(data.news);
        if (news) onNews(news);
        else resolve(data.answer);
      };
      const onFailure = ({ source: sender, data }: MessageEvent): void => {
        if (sender === sandbox.contentWindow) reject(new RunError('WorkerError', String(data)));
      };
      addEventListener('message', onFailure, { signal });
      signal.addEventListener('abort', () => {
        port1.close();
        sandbox.remove();
      });
      sandbox.hidden = true;
      sandbox.src = browser.runtime.getURL('src/sandbox/snippet.html');
      sandbox.onload = () => sandbox.contentWindow?.postMessage(source, '*', [port2]);
      document.head.append(sandbox);
    }),
});
