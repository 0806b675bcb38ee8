// What a running script sends out of its frame or worker, as JSON text.
import type { ErrorValue, Value } from '../values/value';

export const LOG_LEVELS = ['log', 'info', 'debug', 'warn', 'error'] as const;

export interface LogLine {
  level: (typeof LOG_LEVELS)[number];
  text: string;
}

export interface Progress {
  /** From 0 to 1, where the script gave a total. */
  fraction: number | null;
  text: string;
}

/** What has happened since the last news. */
export interface News {
  logs: LogLine[];
  progress: Progress | null;
}

export type Ending = { ok: true; value: Value; cut: boolean } | { ok: false; error: ErrorValue };

export interface Answer {
  ending: Ending;
  /** Every line of the run, also those that went out as news. */
  logs: LogLine[];
}

/** The events by which the extension reaches a script in any world. Only who knows the run's id can hear them. */
export const runEvents = (id: string): Record<'ask' | 'news' | 'cancel', string> => ({
  ask: `${id}:ask`,
  news: `${id}:news`,
  cancel: `${id}:cancel`,
});
