import { Encoder } from '../values/encode';
import { preview } from '../values/preview';
import { LOG_LEVELS, type LogLine } from './reply';

const MAX_LINES = 1000;
const LINE_LENGTH = 10_000;
const LINE_LIMITS = { values: 2000, characters: LINE_LENGTH, depth: 10 };

const show = (item: unknown): string =>
  typeof item === 'string' ? item : preview(new Encoder(LINE_LIMITS).value(item), LINE_LENGTH);

export function formatLine([first, ...rest]: unknown[]): string {
  const fill = (specifier: string): string => {
    if (specifier === '%%') return '%';
    if (!rest.length) return specifier;
    const item = rest.shift();
    return specifier === '%c' ? '' : show(item);
  };
  const head = typeof first === 'string' && rest.length ? first.replace(/%[sdifoOc%]/g, fill) : show(first);
  const line = [head, ...rest.map(show)].join(' ');
  return line.length > LINE_LENGTH ? `${line.slice(0, LINE_LENGTH)}…` : line;
}

/** A console that records what it passes on to the real one. The page's own console is not touched. */
export function recordingConsole(record: (line: LogLine) => void): Console {
  let lines = 0;
  const write = (level: LogLine['level'], items: unknown[]): void => {
    if (++lines <= MAX_LINES) record({ level, text: items.length ? formatLine(items) : '' });
    else if (lines === MAX_LINES + 1) record({ level: 'warn', text: 'Console output was cut after 1,000 lines.' });
  };
  const copy = { ...console };
  for (const method of [...LOG_LEVELS, 'dir', 'table', 'dirxml', 'trace', 'group', 'groupCollapsed'] as const) {
    copy[method] = (...items: unknown[]): void => {
      write(LOG_LEVELS.find((level) => level === method) ?? 'log', items);
      // Some pages remove the console, or its methods.
      globalThis.console?.[method]?.(...(items as []));
    };
  }
  copy.assert = (holds?: unknown, ...items: unknown[]): void => {
    if (!holds) copy.error('Assertion failed', ...items);
  };
  const counts: Record<string, number> = Object.create(null);
  copy.count = (label = 'default'): void => {
    counts[label] = (counts[label] ?? 0) + 1;
    copy.log(`${label}: ${counts[label]}`);
  };
  copy.countReset = (label = 'default'): void => void delete counts[label];
  const starts: Record<string, number> = Object.create(null);
  copy.time = (label = 'default'): void => {
    starts[label] = performance.now();
  };
  copy.timeLog = (label = 'default', ...items: unknown[]): void => {
    const start = starts[label];
    if (start === undefined) copy.warn(`No timer is named "${label}".`);
    else copy.log(`${label}: ${(performance.now() - start).toFixed(1)} ms`, ...items);
  };
  copy.timeEnd = (label = 'default'): void => {
    copy.timeLog(label);
    delete starts[label];
  };
  return copy;
}
