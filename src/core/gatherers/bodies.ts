import type { Gatherer } from './define';

/** Inspecting is an option that findings can need. Its work outlasts the recording, and is in background/inspection. */
export const bodies: Gatherer = {
  option: {
    label: 'Inspect',
    help: 'Break bundles down by package, and measure what each fix would save.',
    onInPopup: true,
  },
  adds: {},
  isIn: ({ inspection }) => inspection?.state === 'running' || inspection?.state === 'done',
  whenMissing: 'This needs the responses to be inspected.',
};
