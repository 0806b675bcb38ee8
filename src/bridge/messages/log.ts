import * as v from 'valibot';
import { message } from './define';

export const logMessages = {
  /** Each source's record of a report's requests, or `null` once no open tab holds its page. */
  'log.requests': message<string[] | null>()(v.object({ reportId: v.string() })),
  /** An error that a content script swallowed. Answers whether the log is on. */
  'log.swallowed': message<boolean>()(v.object({ text: v.pipe(v.string(), v.maxLength(10_000)) }), ['content']),
};
