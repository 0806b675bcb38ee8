import * as v from 'valibot';
import type { IconFields } from '../report/gathered';
import type { Gatherer } from './define';

/** No smaller script holds an icon set. */
const MIN_SCRIPT_BYTES = 100_000;
const MAX_ICONS = 1000;

/** Font Awesome's script marks each icon that it has drawn. */
const readIcons = (): string[] =>
  Array.from(document.querySelectorAll<SVGElement>('svg[data-prefix][data-icon]'), ({ dataset }) =>
    `${dataset.prefix} ${dataset.icon}`.slice(0, 60),
  );

export const icons: Gatherer<object, IconFields> = {
  adds: { report: { icons: v.optional(v.array(v.string())) } },
  isIn: (report) => report.icons !== undefined,
  whenMissing: 'The icons that a page shows can be read only while it is open.',
  async collect(report, page) {
    const mayHoldIcons = report.requests.some(
      ({ type, decodedBytes }) => type === 'script' && (decodedBytes ?? MIN_SCRIPT_BYTES) >= MIN_SCRIPT_BYTES,
    );
    const shown = mayHoldIcons ? (await page.evaluate(readIcons, 'all')).flat() : [];
    if (shown.length === 0) return {};
    return { report: { icons: [...new Set([...(report.icons ?? []), ...shown])].slice(0, MAX_ICONS) } };
  },
};
