// A script in the page's world runs at the page's mercy, so what comes back is checked like any other input.
import * as v from 'valibot';
import { errorSchema, valueSchema } from '../values/schema';
import { LOG_LEVELS, type ScriptReply, type ScriptUpdate } from './reply';

const logs = v.array(v.object({ level: v.picklist(LOG_LEVELS), text: v.string() }));
const update = v.object({
  logs,
  progress: v.nullable(v.object({ fraction: v.nullable(v.number()), text: v.string() })),
});
const answer = v.object({
  logs,
  ending: v.variant('ok', [
    v.object({ ok: v.literal(true), value: valueSchema, cut: v.boolean() }),
    v.object({ ok: v.literal(false), error: errorSchema }),
  ]),
});

function read<Data>(schema: v.GenericSchema<Data>, text: unknown): Data | null {
  try {
    return typeof text === 'string' ? v.parse(schema, JSON.parse(text), { abortEarly: true }) : null;
  } catch {
    // The page has tampered with it, and the caller reports that no reply came.
    return null;
  }
}

export const readReply = (text: unknown): ScriptReply | null => read(answer, text);
export const readUpdate = (text: unknown): ScriptUpdate | null => read(update, text);
