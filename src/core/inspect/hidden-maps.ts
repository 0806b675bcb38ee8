/** Finds a file's source map among those in a folder. */
import { trailingComment } from '../named-map';

export interface HiddenMap {
  /** From the folder, with `/`. */
  path: string;
  debugId: string | undefined;
}

/** Each try reads a whole map. */
const MAX_TRIES = 3;
const MAP_ID = /"debug_?id"\s*:\s*"([\da-f-]{32,36})"/i;
/** Sentry's plug-ins put the id into code at the file's start. */
const ID_IN_CODE = /sentry-dbid-([\da-f-]{36})/;

/** From the two ends of a map, where tools put it. Inside a source's text, the quotes are escaped. */
export const debugIdOfMap = (ends: string): string | undefined => MAP_ID.exec(ends)?.[1]?.toLowerCase();

const stepsOf = (path: string): string[] => path.split('/').reverse();

function readableSteps(url: string): string[] {
  const { pathname } = new URL(url);
  try {
    return stepsOf(decodeURIComponent(pathname));
  } catch {
    // A lone % is then a part of the name.
    return stepsOf(pathname);
  }
}

/** The maps to try for a file, the likeliest first: by its debug id, else by name and the longest shared path. */
export function mapsFor(
  file: { url: string; mapUrl: string | null; ends: string },
  maps: readonly HiddenMap[],
): HiddenMap[] {
  const id = (trailingComment(file.ends, 'debugId') ?? ID_IN_CODE.exec(file.ends)?.[1])?.toLowerCase();
  const byId = id && maps.find(({ debugId }) => debugId === id);
  if (byId) return [byId];
  const [name, ...folders] = readableSteps(file.url);
  const wanted = [[`${name}.map`, ...folders], ...(file.mapUrl ? [readableSteps(file.mapUrl)] : [])];
  const sharedSteps = ({ path }: HiddenMap): number => {
    const steps = stepsOf(path);
    return Math.max(...wanted.map((each) => [...each, null].findIndex((step, i) => step !== steps[i])));
  };
  return maps
    .filter(({ debugId }) => !id || !debugId)
    .map((map) => ({ map, shared: sharedSteps(map) }))
    .filter(({ shared }) => shared > 0)
    .sort((a, b) => b.shared - a.shared)
    .slice(0, MAX_TRIES)
    .map(({ map }) => map);
}
