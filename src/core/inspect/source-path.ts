/** Where a source in a map belongs: in which npm package, if any, and at which path inside it. */
export interface SourcePlace {
  /** `null` for the site's own code, and `UNNAMED` where the map shows only that it is some package's. */
  packageName: string | null;
  version: string | null;
  path: string[];
}

export const UNNAMED = '(unnamed packages)';
const MAX_NAME_LENGTH = 200;
/** Next ships maps of its own, whose paths end up in an app's map with no trace of `node_modules`. */
const NEXT_ITSELF = /^webpack:\/\/_N_E\/(?:\.\.\/)*src\/(?=(?:client|shared|lib|server|build|pages|api)\/)/;
/** So do those of other packages' client components. The app's own paths start with `./`, or name a workspace. */
const IN_NEXT_APP = /^webpack:\/\/_N_E\/(?:\.\.\/)+(?=(?:src|source|shared\/src|dist|esm)\/)/;
/** The hosts that serve npm packages as they are, by name and version. */
const PACKAGE_HOST =
  /^https?:\/\/(?:unpkg\.com|(?:cdn|fastly)\.jsdelivr\.net\/npm)\/((?:@[^/]+\/)?[^/@]+)(?:@[^/]*)?\//;
/** `webpack://app/`, `turbopack:///[project]/`, `https://host/`, and webpack layers such as `(app-pages-browser)/`. */
const PREFIX = /^(?:[a-z][\w+.-]*:\/\/(?:@[^/]*\/)?[^/]*\/)?(?:\[project\]\/|\([\w-]+\)\/(?=\.))?/i;
/** `react@18.2.0_peer` in pnpm's and Bun's stores, and `react-npm-18.2.0-0a1b2c3d4e` in Yarn's. */
const STORE_VERSION = /^@?[^@]+@(\d[\w.-]*?)(?:[_(+]|$)|-npm-(\d[\w.-]*?)-[\da-f]{10}/;

/** A package's own map names its files from where the map is. The site's own paths read better as they are written. */
export function resolved(source: string, base: string | undefined): string {
  if (!base || placeOf(source).packageName || !URL.canParse(source, base)) return source;
  const { href } = new URL(source, base);
  return placeOf(href).packageName ? href : source;
}

export function placeOf(source: string): SourcePlace {
  // Sass names what it read from standard input by the text itself.
  if (source.startsWith('data:')) return { packageName: null, version: null, path: ['(no name)'] };
  const bare = source
    .slice(-2000)
    .replaceAll('\\', '/')
    .replace(/%40/g, '@')
    .replace(NEXT_ITSELF, 'node_modules/next/src/')
    .replace(IN_NEXT_APP, `node_modules/${UNNAMED}/`)
    .replace(PACKAGE_HOST, 'node_modules/$1/')
    .replace(PREFIX, '');
  // Loaders come before the last `!`, and a query after the file.
  const file = bare.slice(bare.lastIndexOf('!') + 1).replace(/(?<=[^/])\?.*|\0/gs, '');
  const steps = file
    .split('/')
    .filter((step) => step && step !== '.' && step !== '..')
    .map((step) => step.slice(0, MAX_NAME_LENGTH));
  const at = steps.lastIndexOf('node_modules');
  const first = steps[at + 1];
  if (at < 0 || !first || first.startsWith('.')) {
    return { packageName: null, version: null, path: steps.length > 0 ? steps : ['(no name)'] };
  }
  const end = at + (first.startsWith('@') ? 3 : 2);
  const [, pnpm, yarn] = STORE_VERSION.exec(steps[at - 1] ?? '') ?? [];
  const path = steps.slice(end);
  return {
    packageName: steps.slice(at + 1, end).join('/'),
    version: pnpm ?? yarn ?? null,
    path: path.length > 0 ? path : ['(no name)'],
  };
}
