// What to do about a heavy package. Only advice that holds for every site belongs here.
import type { ContentPart } from '../report/inspection';

/** What is known of a package in one file. Without a source map, its size and files may not be. */
export interface Evidence {
  /** Its signs were found in the code. */
  recognised: boolean;
  /** Its locales, icons or the like. */
  items: number;
  bytes: number | undefined;
  files: string[];
  /** How many of Font Awesome's icons the page showed. */
  iconsShown: number | undefined;
}

export interface PackageAdvice {
  /** The names of its packages, and that under which it is recognised. */
  names: RegExp;
  /** Why it is listed, or `false` if the advice does not apply. */
  reason(evidence: Evidence): string | false;
  fix(evidence: Evidence): string;
  /** The share of it that the fix takes away. */
  share: number;
  /** Its usual length when minified, for where its size is not known. */
  typicalBytes(evidence: Evidence): number;
}

export const filesOf = ({ children = [] }: ContentPart): string[] =>
  children.flatMap((child) => (child.children ? filesOf(child).map((file) => `${child.name}/${file}`) : child.name));

const MANY_LOCALES = 20;
/** The chart types that Chart.js names in its code. With fewer, somebody has chosen. */
const ALL_CHART_TYPES = 7;
const MANY_ICONS = 300;
const ICON_SET_BYTES = 300_000;
const counted = (count: number, things: string): string => `${count.toLocaleString('en')} ${things}`;

export const PACKAGE_ADVICE: PackageAdvice[] = [
  {
    names: /^moment$/,
    reason: ({ items }) =>
      items >= MANY_LOCALES ? `with ${counted(items, 'locales')}` : 'which has lighter equivalents',
    fix: ({ items }) =>
      `${items >= MANY_LOCALES ? 'Bundle only the locales of moment that you offer, or replace it' : 'Replace moment'} with Intl or dayjs, whose calls are alike but never change a date in place.`,
    share: 0.85,
    typicalBytes: ({ items }) => 60_000 + 1700 * items,
  },
  {
    names: /^moment-timezone$/,
    reason: ({ bytes = 0 }) => bytes > 400_000 && 'with the whole history of every zone',
    fix: () => 'Take time zones from Intl, or use a build of moment-timezone with only the years that you need.',
    share: 0.7,
    typicalBytes: () => 730_000,
  },
  {
    names: /^lodash(-es)?$/,
    reason: ({ recognised, files }) =>
      (files.some((file) => /^lodash(\.min|\.default)?\.js$/.test(file)) || (recognised && files.length === 0)) &&
      'imported whole',
    fix: () => 'Import lodash’s functions one by one, as in lodash/debounce.',
    share: 0.75,
    typicalBytes: () => 70_000,
  },
  {
    names: /^chart\.js$/,
    reason: ({ items }) => items >= ALL_CHART_TYPES && 'with every type of chart',
    fix: () => 'Register only the parts of chart.js that you draw with, in place of chart.js/auto or its UMD file.',
    share: 0.25,
    typicalBytes: () => 200_000,
  },
  {
    names: /^(font-awesome|@fortawesome\/.*(icons|free|pro))$/,
    reason: ({ items, iconsShown }) =>
      items >= MANY_ICONS &&
      (iconsShown ?? 0) < items / 10 &&
      `with ${counted(items, 'icons')}${iconsShown ? `, of which the page shows ${iconsShown}` : ''}`,
    fix: () => 'Ship only the Font Awesome icons that the site uses, as SVG or by importing each by name.',
    share: 0.9,
    typicalBytes: ({ items }) => 600 * items,
  },
  {
    names: /^(lucide(-\w+)?|react-icons|@mui\/icons-material|@tabler\/icons(-\w+)?|@mdi\/js|@ant-design\/icons-svg)$/,
    reason: ({ bytes = 0 }) => bytes >= ICON_SET_BYTES && 'with hundreds of icons',
    fix: () => 'Import icons by name, and not as a whole set from which one is looked up.',
    share: 0.9,
    typicalBytes: () => ICON_SET_BYTES,
  },
  {
    names: /^highlight\.js$/,
    reason: ({ items }) => items >= 100 && `with ${counted(items, 'languages')}`,
    fix: () => 'Import highlight.js/lib/core, and register only the languages that you show.',
    share: 0.85,
    typicalBytes: ({ items }) => 5000 * items,
  },
];
