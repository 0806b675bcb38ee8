import type { Task, Transform } from './define';
import { compare } from './tasks/compare';
import { find } from './tasks/find';
import { hash } from './tasks/hash';
import { pdf } from './tasks/pdf';
import { records } from './tasks/records';
import { save } from './tasks/save';
import { upload } from './tasks/upload';
import { wasm } from './tasks/wasm';
import { aesCbc } from './transforms/aes-cbc';
import { aesCtr } from './transforms/aes-ctr';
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
