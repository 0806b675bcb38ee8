import * as v from 'valibot';
import { block } from './block';
import { defineOption, listOf } from './define';

const FORM = 'takes a pattern as --block does, then = and a file or folder, as in /assets/*=dist/assets';

/** A pattern may hold a query, so the path starts after the last `=`. */
function split(typed: string): { pattern: string; path: string } {
  const [, pattern = '', path = ''] = /^(.*)=(.*)$/s.exec(typed) ?? [];
  // A bare name may be a file's, which blocking would refuse as a mistaken host.
  if (/^[\w.-]+$/.test(pattern)) return { pattern, path };
  const parsed = v.safeParse(block.schema, pattern);
  return { pattern: (parsed.success && parsed.output[0]) || '', path };
}

/** The command opens the files. The extension gets them as `overrides`, and labels the report itself. */
export const override = defineOption({
  label: 'Override',
  help: 'Answer these requests from a local file or folder, to try a change. Repeatable.',
  takes: 'pattern=path',
  repeatable: true,
  only: 'command',
  needsDebugger: true,
  schema: listOf(
    v.pipe(
      v.string(),
      v.transform(split),
      v.check(({ pattern, path }) => pattern !== '' && path !== '', FORM),
    ),
  ),
  condition: { describe: (kept) => `not the real page: ${[kept].flat().join(', ')}` },
});
