// Whatever a user can choose or be told is in the manual, and the manual's links lead somewhere.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { FINDING_RULES } from '../../src/core/findings/findings';
import { flagOf } from '../../src/core/flags';
import { OPTIONS } from '../../src/core/options/registry';
import { ACTION_NAMES } from '../../src/core/scripts/actions';
import { TASKS, TRANSFORMS } from '../../src/core/streams/registry';
import { COMMAND_PAGE, helpMarker, withCurrentHelp } from '../support/command-reference';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const textOf = (page) => readFileSync(page, 'utf8');
/** The architecture page is for contributors, so a name there explains nothing to a user. */
const manual = PAGES.filter((page) => page !== 'docs/architecture.md')
  .map(textOf)
  .join('\n');
const flagsIn = (text) => new Set(text.match(/(?<![\w-])--[a-z][a-z\d-]*/g));
const documentedFlags = flagsIn(manual);

const missingNames = (names) => names.filter((name) => !manual.includes(`\`${name}\``));

test('every recording option is documented: by its flag, or by its label if only the popup has it', () => {
  const missing = OPTIONS.filter(([name, { only, label }]) =>
    only === 'popup' ? !manual.replace(/\s+/g, ' ').includes(label) : !documentedFlags.has(`--${flagOf(name)}`),
  );
  expect(missing.map(([name]) => name)).toEqual([]);
});

test('the reference for the command has the help of every command, as `npm run docs` writes it', async () => {
  const page = textOf(COMMAND_PAGE);
  for (const file of readdirSync('src/cli/commands')) expect(page).toContain(helpMarker(file.replace(/\.ts$/, '')));
  expect(page, 'Run "npm run docs"').toBe(await withCurrentHelp(page));
});

test.each([
  ['action', ACTION_NAMES],
  ['finding', Object.keys(FINDING_RULES)],
  ['stream task', Object.keys(TASKS)],
  ['stream transform', Object.keys(TRANSFORMS)],
])('every %s is documented under its id', (_kind, ids) => {
  expect(ids).not.toHaveLength(0);
  expect(missingNames(ids)).toEqual([]);
});

const anchorsOf = (page) =>
  Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links in %s lead to files and headings that exist', (page) => {
  const prose = textOf(page).replace(/```.*?```/gs, '');
  const broken = Array.from(prose.matchAll(/\]\((?!\w+:)([^)\s]+)\)/g), ([, link]) => link).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});
