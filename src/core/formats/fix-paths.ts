/** Where the files that fixes made are put, in a folder or a zip: by host, and then by path. */

const MAX_NAME_BYTES = 200;
/** What some disk refuses in a name, or reads as something else. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069<>:"/\\|?*]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))/giu;

function safeName(written: string): string {
  let name = written;
  try {
    name = decodeURIComponent(written);
  } catch {
    // A name with a malformed escape stays as it is written.
  }
  const characters = [...name.replace(UNSAFE, '_')].slice(-MAX_NAME_BYTES);
  while (new TextEncoder().encode(characters.join('')).length > MAX_NAME_BYTES) characters.shift();
  return characters.join('');
}

/**
 * A relative path for each address, which stays inside its folder on every system. No query goes into it. Of addresses
 * that would share a path, as by their queries or their letter case, the later ones get a number.
 */
export function pathsByHost(urls: readonly string[]): Map<string, string> {
  const namesOf = (url: string): string[] => {
    const { host, pathname } = new URL(url);
    return [host, ...pathname.replace(/\/$/, '/index.html').split('/')].filter(Boolean).map(safeName);
  };
  const keyOf = (names: string[]): string => names.join('/').normalize().toLowerCase();
  const all = [...new Set(urls)].map((url) => ({ url, names: namesOf(url) }));
  const folders = new Set(all.flatMap(({ names }) => names.map((_, i) => keyOf(names.slice(0, i)))));
  const taken = new Set<string>();
  return new Map(
    all.map(({ url, names }) => {
      // `/blog` is a page, and also the folder of `/blog/photo.jpg`.
      const wanted = folders.has(keyOf(names)) ? [...names, 'index.html'] : names;
      let free = wanted;
      for (let n = 2; taken.has(keyOf(free)) || folders.has(keyOf(free)); n++)
        free = wanted.with(-1, (wanted.at(-1) ?? '').replace(/(\.[^.]*)?$/, `-${n}$1`));
      taken.add(keyOf(free));
      return [url, free.join('/')];
    }),
  );
}
