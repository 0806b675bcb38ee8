import * as v from 'valibot';
import { defineOption } from './define';

export const maps = defineOption({
  label: 'Source maps',
  help: 'Inspect, and take the source maps that the site does not publish from this folder.',
  takes: 'folder',
  only: 'command',
  needsDebugger: true,
  schema: v.pipe(v.string('takes a folder'), v.nonEmpty('takes a folder')),
});
