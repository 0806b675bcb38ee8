// Carries the log between the extension's pages and workers. It is on for as long as some page listens, which that page
// shows by holding a lock: closing it turns the log off everywhere, and no line is ever stored.
import { type LogLine, type LogWriter, setLogWriter } from '../core/log';

const CHANNEL = 'log';
const LOCK_PREFIX = 'log-listener:';

type LogEvent = { line: LogLine } | { listener: string };

/** Call it once, as a context starts. */
export function joinLog(context: string): void {
  const channel = new BroadcastChannel(CHANNEL);
  const listeners = new Set<string>();
  const post = (line: LogLine): void => channel.postMessage({ line } satisfies LogEvent);
  const writerTo =
    (take: (line: LogLine) => unknown): LogWriter =>
    (topic, message) =>
      take({ at: Date.now(), context, topic, message });
  const update = (): void => setLogWriter(listeners.size > 0 ? writerTo(post) : null);

  function follow(lock: string): void {
    listeners.add(lock);
    update();
    void navigator.locks.request(lock, { mode: 'shared' }, () => {
      listeners.delete(lock);
      update();
    });
  }
  channel.onmessage = ({ data }: MessageEvent<LogEvent>) => 'listener' in data && follow(data.listener);

  // What happens as a context starts is held back until it knows whether anybody listens.
  const early: LogLine[] = [];
  setLogWriter(writerTo((line) => early.push(line)));
  void navigator.locks.query().then(({ held = [] }) => {
    for (const { name } of held) if (name?.startsWith(LOCK_PREFIX)) follow(name);
    update();
    if (listeners.size > 0) for (const line of early) post(line);
  });
}

/** Turns the log on in every context until this page closes. */
export function listenToLog(onLine: (line: LogLine) => void): Promise<void> {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = ({ data }: MessageEvent<LogEvent>) => 'line' in data && onLine(data.line);
  const listener = LOCK_PREFIX + crypto.randomUUID();
  return new Promise((resolve) => {
    void navigator.locks.request(listener, () => {
      channel.postMessage({ listener } satisfies LogEvent);
      resolve();
      return new Promise(() => {});
    });
  });
}
