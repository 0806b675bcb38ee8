import * as v from 'valibot';
import { failureOf, type Outcome } from '../core/errors';
import type { AnswerOf, Message, Origin } from './messages/define';

export type Sender = chrome.runtime.MessageSender;

export type Handlers<Definitions extends Record<string, Message>> = {
  [Type in keyof Definitions]: (
    payload: v.InferOutput<Definitions[Type]['schema']>,
    sender: Sender,
  ) => AnswerOf<Definitions[Type]> | Promise<AnswerOf<Definitions[Type]>>;
};

/** Goes by what the browser says of the sender, never by what the message says. */
export function originOf(sender: Sender | undefined): Origin | null {
  if (sender?.id !== chrome.runtime.id) return null;
  const own = `chrome-extension://${chrome.runtime.id}`;
  // The service worker has a URL and no origin; a sandboxed page has our URL and the origin "null".
  if (sender.origin ? sender.origin === own : sender.url?.startsWith(`${own}/`)) return 'extension';
  return sender.tab?.id === undefined ? null : 'content';
}

async function answer(
  { from, schema }: Message,
  handle: (payload: unknown, sender: Sender) => unknown,
  payload: unknown,
  sender: Sender,
): Promise<Outcome<unknown>> {
  try {
    const origin = originOf(sender);
    if (!origin || !from.includes(origin)) throw new Error('This sender may not send that message.');
    const parsed = v.safeParse(schema, payload, { abortEarly: true });
    if (!parsed.success) throw new Error(`Malformed message: ${v.summarize(parsed.issues)}`);
    return { ok: true, value: await handle(parsed.output, sender) };
  } catch (error) {
    return failureOf(error);
  }
}

/** Answers a group of messages, after checking each one's sender and shape. Call it at the top level. */
export function serve<Definitions extends Record<string, Message>>(
  definitions: Definitions,
  handlers: Handlers<Definitions>,
): void {
  chrome.runtime.onMessage.addListener((incoming: { type?: unknown; payload?: unknown } | null, sender, respond) => {
    const type = incoming?.type;
    if (typeof type !== 'string' || !Object.hasOwn(definitions, type)) return false;
    const handle = handlers[type] as (payload: unknown, sender: Sender) => unknown;
    void answer(definitions[type] as Message, handle, incoming?.payload, sender).then(respond);
    return true;
  });
}
