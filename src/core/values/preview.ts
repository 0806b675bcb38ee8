import type { ErrorValue, ListValue, MapValue, ObjectValue, Value } from './value';

export type Branch = ListValue | MapValue | ObjectValue | ErrorValue;

const LINE_LENGTH = 100;

export const isBranch = (value: Value): value is Branch =>
  typeof value === 'object' && value !== null && 'name' in value;

export const memberCount = (branch: Branch): number => (branch.kind === 'list' ? branch.items : branch.entries).length;

/** A branch's first members, each with its index or key as text. */
export function membersOf(branch: Branch, count: number): [string, Value][] {
  if (branch.kind === 'list') return branch.items.slice(0, count).map((item, i) => [String(i), item]);
  if (branch.kind === 'map') return branch.entries.slice(0, count).map(([key, item]) => [preview(key), item]);
  return branch.entries.slice(0, count);
}

function leafText(value: Exclude<Value, Branch>, length: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, length));
  if (typeof value !== 'object' || value === null) return String(value);
  switch (value.kind) {
    case 'string':
      return `${leafText(value.text, length)} … ${value.omitted} more characters cut`;
    case 'cycle':
      return '[Circular]';
    case 'bigint':
      return `${value.text}n`;
    case 'date':
      return `Date(${value.text})`;
    case 'function':
      return `ƒ ${value.text}`;
    case 'unreadable':
      return `[Threw ${value.text}]`;
    case 'cut':
      return `[${value.text}, cut: too deep]`;
    default:
      return value.text;
  }
}

function brackets(branch: Branch): [string, string] {
  const { kind, name } = branch;
  if (kind === 'error')
    return memberCount(branch) ? [`${name}: ${branch.message} {`, '}'] : [`${name}: ${branch.message}`, ''];
  if (kind === 'object') return [name === 'Object' ? '{' : `${name} {`, '}'];
  if (kind === 'list' && name === 'Array') return ['[', ']'];
  const sized = `${name}(${memberCount(branch) + branch.omitted})`;
  return kind === 'map' || name === 'Set' ? [`${sized} {`, '}'] : [`${sized} [`, ']'];
}

const keyText = (key: string): string => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key));

function* memberTexts(branch: Branch, show: (value: Value) => string): Generator<string> {
  if (branch.kind === 'list') for (const item of branch.items) yield show(item);
  else if (branch.kind === 'map') for (const [key, item] of branch.entries) yield `${show(key)} => ${show(item)}`;
  else for (const [key, item] of branch.entries) yield `${keyText(key)}: ${show(item)}`;
  if (branch.omitted) yield `… ${branch.omitted} more cut`;
}

/** One line of at most `length` characters and an ellipsis. It reads no more of the value than it shows. */
export function preview(value: Value, length = LINE_LENGTH): string {
  if (length <= 0) return '…';
  let text: string;
  if (isBranch(value)) {
    const [open, close] = brackets(value);
    text = open;
    for (const member of memberTexts(value, (item) => preview(item, length - text.length))) {
      text += text === open ? member : `, ${member}`;
      if (text.length > length) break;
    }
    text += close;
  } else text = leafText(value, length);
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** The whole value, indented where it does not fit a line. */
export function fullText(value: Value, indent = ''): string {
  if (!isBranch(value)) return leafText(value, Number.POSITIVE_INFINITY);
  const line = preview(value);
  if (line.length <= LINE_LENGTH) return line;
  const [open, close] = brackets(value);
  const members = [...memberTexts(value, (item) => fullText(item, `${indent}  `))];
  return close ? `${open}\n${indent}  ${members.join(`,\n${indent}  `)}\n${indent}${close}` : open;
}

export const framesIn = (stack: string): string[] => stack.split('\n').filter((line) => line.startsWith('    at '));

/** An error as a console prints it: what it says, where it arose, and what else it carries. */
export function errorText({ name, message, stack, entries }: ErrorValue): string {
  const details = entries.filter(([key]) => key !== 'thrown').map(([key, item]) => `  ${key}: ${fullText(item, '  ')}`);
  return [`${name}: ${message}`, ...framesIn(stack), ...details].join('\n');
}

const MAX_COLUMNS = 50;

export interface Grid {
  columns: string[];
  rows: Map<string, Value>[];
}

/** An array of objects as columns and rows, or `null` for any other value. */
export function gridOf(value: Value): Grid | null {
  if (typeof value !== 'object' || value?.kind !== 'list') return null;
  const columns = new Set<string>();
  const rows: Grid['rows'] = [];
  for (const item of value.items) {
    if (typeof item !== 'object' || item?.kind !== 'object') return null;
    for (const [key] of item.entries) columns.add(key);
    if (columns.size > MAX_COLUMNS) return null;
    rows.push(new Map(item.entries));
  }
  return columns.size ? { columns: [...columns], rows } : null;
}

/** Strings stand in a cell without quotes, and a missing key leaves it empty. */
export const cellPreview = (value: Value | undefined): string =>
  value === undefined ? '' : typeof value === 'string' ? value : preview(value);
