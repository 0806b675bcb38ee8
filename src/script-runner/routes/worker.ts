import browser from 'webextension-polyfill';
import { readUpdate } from '../../core/scripts/read-reply';
import { RunError, type ScriptRoute } from '../types';

/** A worker in a sandbox page of its own. Removing the page ends the worker, whatever it is doing. */
export const workerRoute = (source: string): ScriptRoute => ({
  name: 'worker',
  start: ({ signal, onUpdate }) =>
    new Promise((resolve, reject) => {
      const sandbox = document.createElement('iframe');
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }: MessageEvent<{ update?: string; answer?: string }>) => {
        const update = readUpdate(data.update);
        if (update) onUpdate(update);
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
