/** A log of what happened, for looking into a wrong result. It is off until a context gives it somewhere to write. */
import { messageOf } from './errors';

export type LogTopic = 'phase' | 'request' | 'swallowed';
export type LogWriter = (topic: LogTopic, message: string) => void;

let write: LogWriter | null = null;

export function setLogWriter(writer: LogWriter | null): void {
  write = writer;
}

/** Give a function where the message takes work to make: it is not called while the log is off. */
export function log(topic: LogTopic, message: string | (() => string)): void {
  write?.(topic, typeof message === 'string' ? message : message());
}

/** For an error that goes no further, as in `.catch(logged('Closing the tab'))`. */
export const logged =
  (doing: string) =>
  (error: unknown): undefined =>
    void log('swallowed', () => `${doing}: ${messageOf(error)}`);
