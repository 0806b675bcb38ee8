export const WORLDS = ['main', 'isolated', 'worker'] as const;
export type World = (typeof WORLDS)[number];

export const MAX_CODE_LENGTH = 1_000_000;
export const MAX_NAME_LENGTH = 100;

/** Its name is what tells it from the others. */
export interface Snippet {
  name: string;
  code: string;
  world: World;
}

/** `name`, or "name (2)" and so on where that is taken. */
export function freeName(name: string, taken: ReadonlySet<string>): string {
  let free = name;
  for (let n = 2; taken.has(free); n++) free = `${name.slice(0, MAX_NAME_LENGTH - 8)} (${n})`;
  return free;
}

/** Adds snippets without overwriting any. One that is there already, also under a numbered name, is left out. */
export function mergeSnippets(saved: readonly Snippet[], incoming: readonly Snippet[]): Snippet[] {
  const merged = [...saved];
  const names = new Set(saved.map(({ name }) => name));
  for (const snippet of incoming) {
    const isSame = ({ name, code, world }: Snippet): boolean =>
      code === snippet.code &&
      world === snippet.world &&
      (name === snippet.name || name.startsWith(`${snippet.name} (`));
    if (merged.some(isSame)) continue;
    const name = freeName(snippet.name, names);
    names.add(name);
    merged.push({ ...snippet, name });
  }
  return merged;
}

export const SNIPPET_FILE = 'snippet.js';
