import { runInNewContext, Script } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../../../src/core/scripts/compile';
import { lineOf, snippetSource, withSnippetLines } from '../../../src/core/scripts/source';
import { Encoder } from '../../../src/core/values/encode';

const sourceOf = (code, runtime) => snippetSource(compile(code).program, runtime, 'id', 1000);
const run = (code) => runInNewContext(sourceOf(code, 'launch.answer = launch.task({});'), {}, 'snippet.js');

test.each([
  ['1 + 1', 2],
  ['1 + 1; // sum', 2],
  ['// first\n(1, 2);;', 2],
  ['{ a: 1, b: 2 }', { a: 1, b: 2 }],
  ['await Promise.resolve(3)', 3],
  ['"use strict"', 'use strict'],
  ['const a = 2;\r\nreturn a', 2],
  ['1; 2', undefined],
  ['#!/usr/bin/env node\nreturn 4', 4],
  ['function f() { return 5 }\nreturn f()', 5],
  ['const sleep = 6, signal = 1; return sleep + signal', 7],
  ['[typeof launch, typeof task, typeof start]', ['undefined', 'undefined', 'undefined']],
  ['undeclared = 8; return undeclared', 8],
])('%j gives %j', async (code, expected) => {
  expect(await run(code)).toEqual(expected);
});

test.each([
  ['const a = 1;\nconst b = ;', 2],
  ['}); (() => {', 1],
  ['1), (2', 1],
  ['\n\nimport x from "y"', 3],
])('%j is a syntax error on line %i', (code, line) => {
  const { error } = compile(code);
  expect(error.name).toBe('SyntaxError');
  expect(lineOf(error)).toBe(line);
  expect(error.message).toContain(`line ${line}`);
});

test('a stack has the editor’s line numbers, also in a cause', async () => {
  const code = 'const cause = new Error("inner");\n\nthrow new Error("outer", { cause })';
  const error = withSnippetLines(new Encoder().error(await run(code).catch((thrown) => thrown)), code);
  expect(lineOf(error)).toBe(3);
  expect(lineOf(error.entries[0][1])).toBe(1);
  expect(error.stack.match(/snippet\.js/g)).toHaveLength(1);
});

test('code that is too long or too deep is refused', () => {
  expect(compile(' '.repeat(1_000_001)).error.message).toContain('at most');
  expect(compile('('.repeat(200_000)).ok).toBe(false);
});

test('whatever passes the check also compiles inside its wrapper', () => {
  const tokens = [
    '(',
    ')',
    '{',
    '}',
    '`',
    '//',
    '/*',
    '*/',
    '\n',
    ';',
    ',',
    'a',
    '1',
    'await ',
    'return ',
    '=>',
    '-->',
    '<!--',
    ':',
    'let ',
  ];
  const wraps = fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 7 }), (parts) => {
    const code = parts.join('');
    if (compile(code).ok) expect(() => new Script(sourceOf(code, ''))).not.toThrow();
    else expect(lineOf(compile(code).error)).toBeGreaterThan(0);
  });
  fc.assert(wraps, { seed: 3, numRuns: 5000 });
});
