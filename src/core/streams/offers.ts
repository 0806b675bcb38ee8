import type { Hint } from './define';
import type { Field } from './fields';
import { TASKS, TRANSFORMS, taskNamed } from './registry';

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
