import { charsetOf, type EditableText, editableText } from '../../body';
import { type Bytes, toHex } from '../../bytes';
import type { ResourceType } from '../../report/report';

/** With names in lower case. */
export type HeaderList = [name: string, value: string][];

/** A response, or a file of a folder as it would be served. */
export interface Body {
  url: string;
  type: ResourceType;
  /** Content-Encoding tells how the server sends it. `bytes` is never compressed. */
  headers: HeaderList;
  bytes: Bytes;
  /** Where a text's encoding is known from outside it, as a script's is from its page. */
  charset?: string | undefined;
}

export interface SiteFile extends Body {
  thirdParty: boolean;
}

/** Headers that describe the very bytes, and so are untrue of any others. */
const OF_THE_BYTES = /^(content-(length|range|md5|digest)|etag|digest|repr-digest)$/;

export const headerOf = ({ headers }: Pick<Body, 'headers'>, name: string): string | undefined =>
  headers.find(([each]) => each === name)?.[1];

/** `null` where an edit could change other bytes too. */
export const editableTextOf = (body: Body): EditableText | null =>
  editableText(body.bytes, body.charset ?? charsetOf(body.bytes, { contentType: headerOf(body, 'content-type') }));

/** A file that is served as `original` is, but for the given headers. It has the same address unless told. */
export function fileLike(
  original: SiteFile,
  { bytes, headers = [] }: { bytes: Bytes; headers?: HeaderList },
  url = original.url,
): SiteFile {
  const isKept = (name: string): boolean =>
    !OF_THE_BYTES.test(name) &&
    !headers.some(([given]) => given === name) &&
    (url === original.url || !/^content-(encoding|disposition|location)$/.test(name));
  return { ...original, url, bytes, headers: [...original.headers.filter(([name]) => isKept(name)), ...headers] };
}

export const digestOf = async (bytes: Bytes, algorithm = 'SHA-256'): Promise<Bytes> =>
  new Uint8Array(await crypto.subtle.digest(algorithm, bytes));

/** The last part of an address's path, as it is written there. */
export const nameOf = (url: string): string => /([^/]*)$/.exec(url.replace(/[?#].*/s, ''))?.[1] ?? '';

/**
 * The address of a new file beside the original, as in `hero.800w.3f2a1b9c.avif`. The hash is of its bytes, so the
 * name is the same in every run, belongs to no other file, and may be cached for good.
 */
export async function addressBeside(original: string, bytes: Bytes, label: string, extension: string): Promise<string> {
  // These characters need no quoting in any attribute, style sheet or script.
  const stem = nameOf(original)
    .replace(/\.[^.]*$/, '')
    .replace(/%[\da-f]{2}|[^\w.@-]/gi, '-')
    .replace(/-{2,}/g, '-')
    .replace(/^[.-]+/, '')
    .slice(0, 80);
  const hash = toHex((await digestOf(bytes)).subarray(0, 4));
  return new URL(`./${stem || 'file'}.${label}.${hash}.${extension}`, original).href;
}

/** How to write a file beside the one that is `written` so: in the same way, be it relative or whole. */
export const writtenBeside = (written: string, url: string): string =>
  written.replace(/[?#].*/s, '').replace(/[^/\\]*$/, '') + nameOf(url);

/** Finds a file by an address that a page gave. A folder has no queries, and leaves `index.html` unsaid. */
export function fileFinder(
  files: readonly SiteFile[],
  isFolder = true,
): (url: string, base?: string) => SiteFile | undefined {
  // A server takes `%40` and `@` for the same.
  const keyOf = (url: string): string =>
    url.replace(/%[2-7][\da-f]/gi, (code) => (/%(2[35f]|3f)/i.test(code) ? code : decodeURIComponent(code)));
  const byUrl = new Map(files.map((file) => [keyOf(file.url), file]));
  return (written, base) => {
    if (!URL.canParse(written, base)) return undefined;
    const whole = keyOf(new URL(written, base).href.replace(/#.*/s, ''));
    if (!isFolder) return byUrl.get(whole);
    const path = whole.replace(/\?.*/s, '');
    return [whole, path, `${path.replace(/\/$/, '')}/index.html`, `${path}.html`]
      .map((each) => byUrl.get(each))
      .find(Boolean);
  };
}
