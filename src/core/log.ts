/** A log of what happened, for looking into a wrong result. It is off until a context gives it somewhere to write. */
import { messageOf } from './errors';

export type LogTopic = 'phase' | 'request' | 'swallowed';
export type LogWriter = (topic: LogTopic, message: string) => void;

export interface LogLine {
  /** Milliseconds since the epoch. */
  at: number;
  /** Where it happened, such as `recorder` or `popup`. */
  context: string;
  topic: LogTopic;
  message: string;
}

let write: LogWriter | null = null;

export function setLogWriter(writer: LogWriter | null): void {
  write = writer;
}

export const isLogOn = (): boolean => write !== null;

/** Give a function where the message takes work to make: it is not called while the log is off. */
export function log(topic: LogTopic, message: string | (() => string)): void {
  write?.(topic, typeof message === 'string' ? message : message());
}

/** For an error that goes no further, as in `.catch(logged('Closing the tab'))`. The handler answers with `fallback`. */
export function logged(doing: string): (error: unknown) => undefined;
export function logged<Fallback>(doing: string, fallback: Fallback): (error: unknown) => Fallback;
export function logged(doing: string, fallback?: unknown): (error: unknown) => unknown {
  return (error) => {
    log('swallowed', () => `${doing}: ${messageOf(error)}`);
    return fallback;
  };
}
