// How well-known libraries are told in a file with no source map: by strings and property names, which minifiers keep.

export interface KnownLibrary {
  /** Its npm package, or one name for a family of them. */
  name: string;
  /** All of these are in its code, and no other code has them all. */
  signs: RegExp[];
  /** Its first group is the version, from a licence banner or a constant. */
  version?: RegExp;
  /** The name under which it ships as a file of its own, without `.min.js` and a version. */
  file?: RegExp;
  /** A site's own bundle could have that name, so the file must also open with the banner that gives the version. */
  needsBanner?: true;
  /** What stands at its start and end. Its size is known if these are as far apart as in a minified copy. */
  ends?: { first: RegExp; last: RegExp; bytes: [least: number, most: number]; maxItems?: number };
  /** Matches each of the locales, icons or the like that it holds. */
  item?: RegExp;
  /** With this many items or more, they make up nearly all of it, and so give its size. */
  isItemsFrom?: number;
}

export const KNOWN_LIBRARIES: KnownLibrary[] = [
  {
    name: 'moment',
    signs: [/_isAMomentObject/, /momentjs\.com\/guides\/#\/warnings/],
    version: /\.version ?= ?["'`](2\.\d+\.\d+)["'`][,;]\s*[\w$]+(?:\([\w$]+\)|=[\w$]+)[,;]\s*[\w$]+\.fn ?=/,
    file: /^moment(-with-locales)?$/,
    ends: {
      first: / instanceof Array\|\|Object\.prototype\.toString\.call\(/g,
      last: /WEEK:["'`]GGGG-\[W\]WW["'`],MONTH:["'`]YYYY-MM["'`]/,
      bytes: [50_000, 70_000],
      // Locales lie outside these ends, and two hardly add to it.
      maxItems: 2,
    },
    item: /\.defineLocale\(["'`][a-z-]{2,12}["'`]/g,
  },
  {
    name: 'moment-timezone',
    signs: [/Moment Timezone has no data for/],
    file: /^moment-timezone(-with-data[\w-]*)?$/,
    item: /["'`][A-Z][\w+-]{1,20}(?:\/[\w+-]{1,30}){0,2}\|[\w +.|/-]{5,20000}\\?["'`]/g,
    isItemsFrom: 300,
  },
  {
    // Only the whole library puts its functions on a prototype.
    name: 'lodash',
    signs: [/__lodash_placeholder__/, /\.prototype\.first ?= ?[\w$]+\.prototype\.head/],
    version: /["'`](4\.1\d\.\d+)["'`][,;].{0,200}Unsupported core-js use/s,
    file: /^lodash$/,
    ends: {
      first: /__lodash_placeholder__/g,
      last: /\.prototype\.first=[\w$]+\.prototype\.head/,
      bytes: [62_000, 80_000],
    },
  },
  {
    name: 'chart.js',
    signs: [/Canvas is already in use\. Chart with ID|Failed to create chart: can\\?'t acquire context/],
    version: /Chart\.js v(\d+\.\d+\.\d+)/,
    file: /^chart(\.umd)?$/i,
    needsBanner: true,
    ends: { first: /\[object CanvasPattern\]/g, last: /\*this\._tableRange\+this\._minPos/, bytes: [170_000, 220_000] },
    item: /id["'`]? ?[=,] ?["'`](?:bar|bubble|doughnut|pie|polarArea|radar|scatter)["'`]/g,
  },
  {
    name: 'font-awesome',
    signs: [
      /Font Awesome|iconName: ?["'`]|___FONT_AWESOME___/,
      /\[\d{3}, ?512, ?\[[^\]]{0,300}\], ?["'`][\da-f]{2,4}["'`]/,
    ],
    version: /Font Awesome (?:Free|Pro) (\d+\.\d+\.\d+)/,
    file: /^(all|solid|regular|brands|light|duotone)$/,
    needsBanner: true,
    isItemsFrom: 300,
    item: /(?:prefix:["'`]\w{2,6}["'`],iconName:["'`][\w-]{1,60}["'`],icon:)?\[\d{3}, ?512, ?\[[^\]]{0,300}\], ?["'`][\da-f]{2,4}["'`], ?\[?["'`][^\]]{0,30000}\]/g,
  },
  {
    name: 'highlight.js',
    signs: [/Falling back to no-highlight mode/],
    version: /Highlight\.js v(\d+\.\d+\.\d+)/,
    file: /^highlight$/,
    needsBanner: true,
    item: /\.registerLanguage\(["'`]/g,
  },
  {
    name: 'jquery',
    signs: [/jQuery requires a window with a document/, /\.ajaxSettings|jquery ?: ?[\w$]+,/],
    version: /jQuery (?:JavaScript Library )?v(\d+\.\d+\.\d+)/,
    file: /^jquery(\.slim)?$/,
  },
  {
    name: 'react-dom',
    signs: [/__reactFiber\$|__reactInternalInstance\$/, /rendererPackageName/],
    version: /version: ?["'`](\d+\.\d+\.\d+)[^"'`]{0,50}["'`], ?rendererPackageName/,
    file: /^react-dom\.(production|development)$/,
  },
  {
    name: 'vue',
    signs: [/__v_isVNode/, /__vue_app__/],
    version: /vue v(\d+\.\d+\.\d+)/,
    file: /^vue(\.runtime)?\.global(\.prod)?$/,
  },
  {
    name: 'bootstrap',
    signs: [/Bootstrap doesn\\?'t allow more than one instance|Bootstrap\\?'s JavaScript requires jQuery/],
    version: /Bootstrap v(\d+\.\d+\.\d+)/,
    file: /^bootstrap(\.bundle|\.esm)?$/,
  },
  {
    name: 'axios',
    signs: [/ERR_BAD_OPTION_VALUE/, /isAxiosError/],
    version: /Axios v(\d+\.\d+\.\d+)/,
    file: /^axios$/,
  },
  { name: 'core-js', signs: [/__core-js_shared__/, /zloirock/], version: /core-js\/blob\/v(\d+\.\d+\.\d+)/ },
  { name: 'three', signs: [/__THREE_DEVTOOLS__/], file: /^three(\.module|\.core)?$/ },
  { name: 'echarts', signs: [/_echarts_instance_/], file: /^echarts$/ },
  { name: 'gsap', signs: [/GSAP target /], version: /GSAP (\d+\.\d+\.\d+)/, file: /^gsap$/ },
  {
    name: 'leaflet',
    signs: [/Map container is already initialized/],
    version: /Leaflet (\d+\.\d+\.\d+)/,
    file: /^leaflet(-src)?$/,
  },
  { name: 'lottie-web', signs: [/__lottie_element_/], file: /^lottie(_\w+)?$/ },
];
