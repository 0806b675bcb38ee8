import type { Readings } from '../gatherers/readings';

interface ActionInfo {
  title: string;
  description: string;
  /** `rows`: each row's `bytes` are those of its `url` in the tab's report. `added`: the rows are the requests it caused. */
  bytes?: 'rows' | 'added';
}

/** The built-in actions. Each is implemented by one file in content/actions. */
const CATALOG = {
  'oversized-images': { title: 'Oversized images', description: 'Images larger than they are shown', bytes: 'rows' },
  'eager-images': { title: 'Eager images', description: 'Images loaded eagerly below the fold', bytes: 'rows' },
  'render-blocking': { title: 'Render-blocking', description: 'Scripts and styles that delay painting', bytes: 'rows' },
  fonts: { title: 'Fonts', description: 'Fonts that were loaded, and which are unused', bytes: 'rows' },
  inline: { title: 'Inline weight', description: 'Inline scripts, styles and data: URLs' },
  dom: { title: 'DOM size', description: 'Elements, depth and the widest parent' },
  storage: { title: 'Storage', description: 'Local and session storage, IndexedDB and Cache Storage' },
  vitals: { title: 'Web vitals', description: 'LCP with its element, CLS, FCP and TTFB' },
  scroll: { title: 'Scroll to the end', description: 'The bytes that scrolling to the end adds', bytes: 'added' },
} satisfies Record<string, ActionInfo>;

export type ActionName = keyof typeof CATALOG;
export const ACTIONS: Record<ActionName, ActionInfo> = CATALOG;
export const ACTION_NAMES = Object.keys(CATALOG) as ActionName[];

/** What content/runtime.iife.ts offers to the functions that the extension injects after it. */
export interface Runtime {
  run(action: ActionName, id: string, timeoutMs: number): Promise<string>;
  read<Name extends keyof Readings>(reader: Name): Readings[Name] | Promise<Readings[Name]>;
  /** Answers `false` where the element has left the page. */
  outline(element: string): boolean;
}

declare global {
  /** Only in the content scripts' world, which neither pages nor snippets can see. */
  var weighbridgeRuntime: Runtime;
}
