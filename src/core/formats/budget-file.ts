import * as v from 'valibot';
import { BUDGET_TYPES, type Budget } from '../budgets/budget';
import { messageOf } from '../errors';
import { DEVICES } from '../report/conditions';
import { budgetsIn } from './budget-wrappers';
import { fileText } from './file-text';

const MAX_BUDGET_BYTES = 1_000_000;

const LIST = 'must be a list';
const NUMBER = 'must be a number of 0 or more';
const DEVICE = 'must be desktop or mobile';
const TYPE = `must be one of ${BUDGET_TYPES.join(', ')}`;

/** A misspelt key would turn a limit off without a word, so none is let through. */
const fields = <Entries extends v.ObjectEntries>(entries: Entries) =>
  v.strictObject(entries, ({ expected, path }) => {
    if (expected === 'never') return `is not a known field. Use ${Object.keys(entries).join(', ')}`;
    return path || expected !== 'Object' ? 'is missing' : 'must be an object';
  });

const amount = v.pipe(v.number(NUMBER), v.finite(NUMBER), v.minValue(0, NUMBER));
const text = v.string('must be text');

const limits = v.pipe(
  v.array(
    fields({
      resourceType: v.pipe(v.string(TYPE), v.trim(), v.toLowerCase(), v.picklist(BUDGET_TYPES, TYPE)),
      budget: amount,
    }),
    LIST,
  ),
  v.check((list) => new Set(list.map((limit) => limit.resourceType)).size === list.length, 'names a type twice'),
);

const budgetsSchema = v.array(
  fields({
    path: v.optional(
      v.pipe(
        text,
        v.startsWith('/', 'must start with /'),
        v.check((path) => path.split('*').length <= 2, 'may hold only one *'),
        v.check((path) => !path.slice(0, -1).includes('$'), 'may hold $ only at its end'),
      ),
    ),
    device: v.optional(
      v.pipe(
        v.string(DEVICE),
        v.trim(),
        v.toLowerCase(),
        v.transform((name) => name.replace(/^phone$/, 'mobile')),
        v.picklist(DEVICES, DEVICE),
      ),
    ),
    step: v.optional(v.pipe(text, v.trim(), v.nonEmpty('must be the name of a step, or load'))),
    options: v.optional(
      fields({
        firstPartyHostnames: v.optional(
          v.array(v.pipe(text, v.regex(/^(\*\.)?[^\s*/:]+$/, 'must be a host name, such as *.example.com')), LIST),
        ),
      }),
    ),
    resourceSizes: v.optional(limits),
    resourceCounts: v.optional(limits),
    timings: v.optional(v.array(fields({ metric: text, budget: amount, tolerance: v.optional(amount) }), LIST)),
  }),
);

/** Checks budgets against Lighthouse's format, with our `device` and `step`. An error names the budget and the field. */
export function parseBudgets(input: unknown): Budget[] {
  if (!Array.isArray(input)) throw new Error('A budget file is a list, such as [{"resourceSizes": […]}].');
  const result = v.safeParse(budgetsSchema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], message }] = result.issues;
  const [index, ...keys] = path.map(({ key }) => key);
  const field = keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key).slice(0, 80)}`)).join('');
  throw new Error(`Budget ${Number(index) + 1}${field && `: ${field.slice(1)}`} ${message}.`);
}

function parseJson(json: string): unknown {
  if (!json.trim()) throw new Error('It is empty.');
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new Error(`It is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}).`);
  }
}

export async function readBudgetFile(name: string, bytes: AsyncIterable<Uint8Array<ArrayBuffer>>): Promise<Budget[]> {
  try {
    let json = '';
    for await (const piece of fileText(bytes, MAX_BUDGET_BYTES)) json += piece;
    return parseBudgets(budgetsIn(parseJson(json)));
  } catch (error) {
    throw new Error(`Cannot read the budgets in ${name}. ${messageOf(error)}`);
  }
}

export const writeBudgetFile = (budgets: readonly Budget[]): string => `${JSON.stringify(budgets, null, 2)}\n`;
