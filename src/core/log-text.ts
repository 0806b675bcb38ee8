// The log as text that is fit to paste into a public bug report.
import type { LogLine } from './log';

const MAX_LINE_LENGTH = 700;
const MAX_ADDRESS_LENGTH = 200;
/** An error that keeps coming is shown this often, and then only each time that its count has grown tenfold. */
const MAX_REPEATS = 3;
const MAX_DISTINCT_ERRORS = 1000;

const ADDRESS = /\b(?:[a-z][a-z\d+.-]{0,30}:\/\/|data:)\S+|(?<![\w/])\/\S*[?#]\S+/gi;
/** A long run of letters and digits in a path may be a key, as in a link that resets a password. */
const LONG_WORD = /[\w%+=-]{24,}/g;
/** Control characters and direction overrides, with which a page's text could forge a line or take over a terminal. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Stricter than an export: a secret can have any name, so no parameter keeps its value. */
function bareAddress(address: string): string {
  if (/^data:/i.test(address)) return 'data:…';
  const [, origin = '', path = '', rest = ''] = /^((?:[^/]*\/\/[^/?#]*)?)([^?#;]*)(.*)$/s.exec(address) ?? [];
  const shortened = (word: string): string => (/\d/.test(word) ? `${word.slice(0, 4)}…` : word);
  const names = rest.replace(/([?#;&])([\w.-]{1,23}=)?[^?#;&]*/g, '$1$2…');
  const bare = origin.replace(/\/\/.*@/, '//') + path.replace(LONG_WORD, shortened) + names;
  return bare.length > MAX_ADDRESS_LENGTH ? `${bare.slice(0, MAX_ADDRESS_LENGTH)}…` : bare;
}

/** One line of a bounded length, with no secret of an address and none of `secrets`. */
export function safeLogText(text: string, secrets: Iterable<string> = []): string {
  let safe = text;
  for (const secret of secrets) safe = safe.replaceAll(secret, 'redacted');
  safe = safe.replace(ADDRESS, bareAddress);
  if (safe.length > MAX_LINE_LENGTH) safe = `${safe.slice(0, MAX_LINE_LENGTH)}…`;
  return safe.toWellFormed().replace(UNSAFE, ' ');
}

/** Gives a function that words each line, timed from `start`. It answers `null` for an error that is left out. */
export function logFormatter(start: number, secrets: Iterable<string> = []): (line: LogLine) => string | null {
  const counts = new Map<string, number>();
  return ({ at, context, topic, message }) => {
    let text = safeLogText(message, secrets);
    if (topic === 'swallowed') {
      if (counts.size >= MAX_DISTINCT_ERRORS && !counts.has(text)) text = 'More errors than the log has room for';
      const count = (counts.get(text) ?? 0) + 1;
      counts.set(text, count);
      if (count > MAX_REPEATS && !/^10+$/.test(String(count))) return null;
      if (count > 1) text += ` (${count} times so far)`;
    }
    return `${((at - start) / 1000).toFixed(3).padStart(8)} ${context.padEnd(12)} ${topic.padEnd(9)} ${text}`;
  };
}
