// In the page's own world the runtime uses the page's built-ins. Getting fresh ones would mean adding a frame to the
// page, and refusing every replacement would refuse sound polyfills. So the runtime tries itself on a known value.
import { Encoder } from '../values/encode';
import type { TextValue } from '../values/value';
import { formatLine } from './console';
import { serialize } from './reply';

const EXPECTED =
  '{"kind":"object","name":"Object","entries":[["list",{"kind":"list","name":"Array","items":[1.5,"a\\u0022\\u000a",' +
  '{"kind":"number","text":"-0"},{"kind":"number","text":"NaN"},{"kind":"regexp","text":"/a/"},{"kind":"cycle","up":2}],' +
  '"omitted":0}],["line","a b [1, {c: 2}]"]],"omitted":0}';

/** Whether errors and functions come out right. Their text differs from one run to the next, so only parts are compared. */
function errorsWork(): boolean {
  let thrown: { cause?: unknown } = {};
  try {
    (null as unknown as () => void)();
  } catch (error) {
    thrown = error as typeof thrown;
  }
  thrown.cause = errorsWork;
  const { entries } = new Encoder().error(thrown);
  const cause = entries[0]?.[1] as TextValue | undefined;
  return entries.length === 1 && cause?.text[0] === 'f';
}

export function builtInsWork(): boolean {
  try {
    const sample = { list: [1.5, 'a"\n', -0, 0 / 0, /a/] as unknown[], line: formatLine(['a %s', 'b', [1, { c: 2 }]]) };
    sample.list[5] = sample;
    return serialize(new Encoder().value(sample)) === EXPECTED && errorsWork();
  } catch {
    // A page that has broken the built-ins is what this looks for.
    return false;
  }
}

/** A whole reply as text, since nothing that would build one can be trusted. */
export const BUILT_INS_REPLACED =
  '{"logs":[],"ending":{"ok":false,"error":{"kind":"error","name":"UnavailableError","stack":"","entries":[],"omitted":0,' +
  '"message":"This page has replaced built-in functions, so a result from its own world would be wrong. ' +
  'Choose the isolated world (--world isolated)."}}}';
