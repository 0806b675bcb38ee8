import type { Hint, Task, Transform } from './define';
import type { Field } from './fields';
import { compare } from './tasks/compare';
import { find } from './tasks/find';
import { hash } from './tasks/hash';
import { pdf } from './tasks/pdf';
import { records } from './tasks/records';
import { save } from './tasks/save';
import { upload } from './tasks/upload';
import { wasm } from './tasks/wasm';
import { aesCbc, aesCtr } from './transforms/aes';
import { base64 } from './transforms/base64';
import { gunzip } from './transforms/gunzip';
import { insert } from './transforms/insert';

/** In the order in which they are offered. */
export const TASKS: Record<string, Task> = { records, wasm, pdf, hash, find, save, compare, upload };

export const TRANSFORMS: Record<string, Transform> = { gunzip, base64, 'aes-ctr': aesCtr, 'aes-cbc': aesCbc, insert };

function lookUp<Entry>(entries: Record<string, Entry>, kind: string, name: string): Entry {
  const entry = Object.hasOwn(entries, name) ? entries[name] : undefined;
  if (!entry) throw new Error(`There is no ${kind} "${name}". Choose from: ${Object.keys(entries).join(', ')}.`);
  return entry;
}

export const taskNamed = (name: string): Task => lookUp(TASKS, 'task', name);
export const transformNamed = (name: string): Transform => lookUp(TRANSFORMS, 'transform', name);

/** The transforms that a payload's name and type call for, such as base64 and gunzip for `a.csv.gz.b64`. */
function unpacking(hint: Hint): { via: string[]; inner: Hint } {
  const [name, transform] = Object.entries(TRANSFORMS).find(([, { suits }]) => suits?.(hint)) ?? [];
  if (!name || !transform?.extension) return { via: [], inner: hint };
  const { via, inner } = unpacking({ name: hint.name.replace(transform.extension, ''), mimeType: null });
  return { via: [name, ...via], inner };
}

/** The tasks to offer first: those made for this kind of payload, then those that suit any. */
export function offeredTasks(hint: Hint): string[] {
  const { inner } = unpacking({ ...hint, name: hint.name.slice(-200) });
  return Object.entries(TASKS)
    .filter(([, { suits }]) => suits?.(inner) ?? true)
    .map(([name]) => name);
}

export const suggestedVia = (task: string, hint: Hint): string[] =>
  taskNamed(task).readsContent ? unpacking({ ...hint, name: hint.name.slice(-200) }).via : [];

export const isMain = (field: Field): boolean => Boolean(field.main || field.required);
