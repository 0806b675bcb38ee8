import type { Task, Transform } from './define';
import { type Fields, type Options, parseOptions, type RawOptions } from './fields';
import type { Capability } from './host';
import { taskNamed, transformNamed } from './registry';
import { isSocket, type Source, urlSource } from './source';

/** `sources -> via -> tasks`. Options share one namespace, as they do on the command line. */
export interface JobSpec {
  sources: Source[];
  via: string[];
  tasks: string[];
  options: RawOptions;
}

export type Recipe = Omit<JobSpec, 'sources'>;

export interface Prepared<Step> {
  name: string;
  step: Step;
  options: Options<Fields>;
}

const MAX_SOURCES = 1000;
const MAX_TRANSFORMS = 10;

/** Looks up every step and reads its options. Throws on the first that is wrong. */
export function prepare({ via, tasks, options }: Recipe): { via: Prepared<Transform>[]; tasks: Prepared<Task>[] } {
  function read<Step extends Task | Transform>(name: string, step: Step): Prepared<Step> {
    const parsed = parseOptions(step.fields, options);
    step.check?.(parsed);
    return { name, step, options: parsed };
  }
  return {
    via: via.map((name) => read(name, transformNamed(name))),
    tasks: tasks.map((name) => read(name, taskNamed(name))),
  };
}

export const fieldsOf = ({ via, tasks }: Pick<Recipe, 'via' | 'tasks'>): Fields =>
  Object.assign({}, ...[...via.map(transformNamed), ...tasks.map(taskNamed)].map(({ fields }) => fields));

export function needsOf(spec: JobSpec): Capability[] {
  const { via, tasks } = prepare(spec);
  return [...via, ...tasks].flatMap(({ step, options }) => step.needs?.(options) ?? []);
}

export const keepsDownload = ({ tasks }: Recipe): boolean =>
  tasks.some((name) => taskNamed(name).resumes === 'download');

export function withoutSecrets(spec: JobSpec): JobSpec {
  const fields = fieldsOf(spec);
  const options = Object.entries(spec.options).filter(([name]) => fields[name] && !fields[name].secret);
  return { ...spec, options: Object.fromEntries(options) };
}

/** Checks a request and splits it into jobs: one a source, unless the task reads its sources together. */
export function planJobs(request: JobSpec): JobSpec[] {
  const sources = request.sources.map((source) => ('url' in source ? urlSource(source.url) : source));
  const { tasks, via } = prepare(request);
  if (tasks.length === 0) throw new Error('Choose a task.');
  if (new Set(request.tasks).size < tasks.length) throw new Error('Name each task once.');
  if (via.length > MAX_TRANSFORMS) throw new Error(`Chain at most ${MAX_TRANSFORMS} transforms.`);
  if (sources.length === 0) throw new Error('Give an address or a file.');
  if (sources.length > MAX_SOURCES) throw new Error(`Give at most ${MAX_SOURCES} sources at a time.`);
  if (sources.some(isSocket) && (!sources.every(isSocket) || via.length || request.tasks.join() !== 'records')) {
    throw new Error('WebSockets can be read only as records, without transforms or other kinds of source.');
  }
  const pair = tasks.find(({ step }) => step.reads === 'pair');
  if (pair && tasks.length > 1) throw new Error(`${pair.step.title} cannot share its read with another task.`);
  if (pair && sources.length !== 2) throw new Error(`${pair.step.title} takes two sources, not ${sources.length}.`);
  const together = tasks.length === 1 && tasks[0]?.step.reads;
  return (together ? [sources] : sources.map((source) => [source])).map((group) => ({ ...request, sources: group }));
}

const SHOWN_INPUT_CHARACTERS = 120;

/** The options that were given, as in "where row.price > 10 · limit 5". Secrets are left out. */
export function describeInputs(spec: JobSpec): string {
  const { options } = withoutSecrets(spec);
  const parts = Object.entries(fieldsOf(spec)).flatMap(([name, { label, phrase }]) => {
    const value = options[name];
    const words = phrase ?? label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
    if (typeof value !== 'string') return value ? words : [];
    return (
      value &&
      `${words} ${value.length > SHOWN_INPUT_CHARACTERS ? `${value.slice(0, SHOWN_INPUT_CHARACTERS)}…` : value}`
    );
  });
  return parts.filter(Boolean).join(' · ');
}
