import type { JSX } from 'preact';
import { prepare, type Recipe } from '../../core/streams/spec';
import { Notice } from '../Notice';

function warningsOf({ tasks, options }: Recipe): string[] {
  try {
    return prepare({ tasks, options, via: [] }).tasks.flatMap((task) => task.step.warning?.(task.options) ?? []);
  } catch {
    // The form is not filled in yet, so it cannot be started either.
    return [];
  }
}

/** What the user must see before a job starts, such as where an upload goes. */
export function Warnings({ recipe }: { recipe: Recipe }): JSX.Element {
  return (
    <>
      {warningsOf(recipe).map((warning, i) => (
        <Notice key={i} tone="warn">
          {warning}
        </Notice>
      ))}
    </>
  );
}
