import * as v from 'valibot';
import { LOAD_STEP, MAX_STEP_NAME } from '../report/steps';
import { MAX_CODE_LENGTH } from '../scripts/snippet';
import { defineOption, listOf } from './define';

/** In place of code, this stands for the scroll action. */
export const SCROLL = 'scroll';

export interface ScriptedStep {
  name: string;
  code: string;
}

function split(typed: string): ScriptedStep {
  const [, name = '', code = ''] =
    /^([^=]*)=(.*)$/s.exec(typed.trim() === SCROLL ? `${SCROLL}=${SCROLL}` : typed) ?? [];
  return { name: name.trim(), code };
}

/** Code that was given no name is split at its own first `=`, and what comes before that may hold a secret. */
const isSplitCode = ({ name, code }: ScriptedStep): boolean =>
  /^[=>]/.test(code) ||
  /[\w\]][([]\s*['"`{]|[)\]][.;]|[`{\n]|^(const|var) /.test(name) ||
  name.split('(').length !== name.split(')').length;

export const step = defineOption({
  label: 'Step',
  help: 'After the load, run a snippet (@file reads one, scroll scrolls) and weigh what it brings. Repeatable.',
  takes: 'name=code',
  repeatable: true,
  ownControl: true,
  schema: listOf(
    v.pipe(
      v.string(),
      v.transform(split),
      v.check(
        (given) => given.name !== '' && given.code.trim() !== '' && !isSplitCode(given),
        `takes a name and code, as in 'menu=document.querySelector("#menu").click()' or 'buy=@buy.js'`,
      ),
      v.check(({ name }) => name !== LOAD_STEP, `cannot be named "${LOAD_STEP}", which is the name of the load itself`),
      v.check(({ name }) => name.length <= MAX_STEP_NAME, `takes a name of at most ${MAX_STEP_NAME} characters`),
      v.check(({ code }) => code.length <= MAX_CODE_LENGTH, `takes code of at most ${MAX_CODE_LENGTH} characters`),
    ),
  ),
  condition: {
    of: (steps) => steps.map(({ name }) => name),
    describe: (kept) => `steps: ${[kept].flat().join(', ')}`,
    repeats: false,
  },
  async readFiles(typed, read) {
    const { name, code } = split(typed);
    return code.startsWith('@') ? `${name}=${await read(code.slice(1))}` : typed;
  },
});
