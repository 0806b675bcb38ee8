import type { Program } from './compile';
import { SCOPE_NAMES } from './scope';
import { SNIPPET_FILE } from './stack';

/**
 * One expression that runs a snippet and gives a promise of its answer. It needs no `eval` and leaves no global.
 * The snippet starts on line 2, and sees neither the runtime's names nor its strict mode.
 * The runtime gets the engine's own constructors, whatever the page has put under their names.
 */
export function snippetSource({ code, isExpression }: Program, runtime: string, id: string, timeoutMs: number): string {
  const [open, close] = isExpression ? ['return (', ')'] : ['', ''];
  return `((task, start) => start(task))(({ ${SCOPE_NAMES} }) => (async () => {${open}
${code}
${close}})(), (task) => { const launch = { id: ${JSON.stringify(id)}, timeoutMs: ${timeoutMs}, task };
const Promise = (async () => {})().constructor, Function = (() => {}).constructor, Object = ({}).constructor;
const Array = [].constructor, String = ''.constructor, Number = (0).constructor;
const Symbol = Object.getOwnPropertySymbols(Array.prototype)[0].constructor;
${runtime}
//# sourceURL=${SNIPPET_FILE}
return launch.answer; })`;
}
