// What a running script sends out of its frame or worker, as JSON text.
import type { ErrorValue, Value } from '../values/value';

export const LOG_LEVELS = ['log', 'info', 'debug', 'warn', 'error'] as const;

export interface LogLine {
  level: (typeof LOG_LEVELS)[number];
  text: string;
}

export interface ScriptProgress {
  /** From 0 to 1, where the script gave a total. */
  fraction: number | null;
  text: string;
}

/** What has happened since the last update. */
export interface ScriptUpdate {
  logs: LogLine[];
  progress: ScriptProgress | null;
}

export type ScriptEnding = { ok: true; value: Value; cut: boolean } | { ok: false; error: ErrorValue };

export interface ScriptReply {
  ending: ScriptEnding;
  /** Every line of the run, also those that went out in an update. */
  logs: LogLine[];
}

/** The events by which the extension reaches a script in any world. Only who knows the run's id can listen for them. */
export const runEvents = (id: string): Record<'ask' | 'update' | 'cancel' | 'rejoin' | 'reply', string> => ({
  ask: `${id}:ask`,
  update: `${id}:update`,
  cancel: `${id}:cancel`,
  rejoin: `${id}:rejoin`,
  reply: `${id}:reply`,
});

/** Quotes, backslashes, control characters, and the surrogates and noncharacters that Chrome may not pass on. */
const UNSAFE = /[^ !#-[\]-\ud7ff\ue000-\ufdcf]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** JSON text of an answer or an update. Pages replace `JSON.stringify`, and some libraries put a `toJSON` on every array. */
export function serialize(data: unknown): string {
  if (typeof data === 'string') return `"${data.replace(UNSAFE, escaped)}"`;
  if (typeof data !== 'object' || data === null) return `${data}`;
  // Unlike `join`, `+=` copies nothing, so a deep value is not copied once for each level.
  let text = '';
  if (Array.isArray(data)) {
    for (const item of data) text += (text && ',') + serialize(item);
    return `[${text}]`;
  }
  for (const key of Object.keys(data)) text += `${text && ','}"${key}":${serialize(data[key as keyof object])}`;
  return `{${text}}`;
}
