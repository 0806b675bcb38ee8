// No error is dropped in silence: a handler logs it, uses it or throws, or a comment says why nothing is lost.
import { readdirSync, readFileSync } from 'node:fs';
import { parseAst } from 'vite';
import { expect, test } from 'vitest';

const isFunction = (node) => /FunctionExpression$/.test(node?.type);

function* nodesIn(value) {
  if (value === null || typeof value !== 'object') return;
  if (value.type) yield value;
  for (const child of Object.values(value)) yield* nodesIn(child);
}

/** The handler in `catch {}`, `.catch(handler)` or `.then(_, handler)`, with the parameter that takes the error. */
function handlerOf(node) {
  if (node.type === 'CatchClause') return { node, error: node.param, start: node.start };
  if (node.type !== 'CallExpression') return undefined;
  const method = node.callee.property;
  const handler = node.arguments[['catch', 'then'].indexOf(method?.name)];
  return isFunction(handler) ? { node: handler, error: handler.params[0], start: method.start } : undefined;
}

/** The lines of a file on which an error is dropped with no word. */
function silentCatches(name, source) {
  const program = parseAst(source, { lang: name.endsWith('x') ? 'tsx' : 'ts' });
  const nodes = [...nodesIn(program)];
  const lines = source.split('\n');
  const lineOf = (offset) => source.slice(0, offset).split('\n').length;
  const isComment = (line = '') => /^\s*(\/\/|\/?\*)/.test(line);
  return nodes
    .map(handlerOf)
    .filter((handler) => {
      if (!handler) return false;
      const { node, error, start } = handler;
      const inside = [...nodesIn(node.body)];
      const uses = error && (error.type !== 'Identifier' || inside.some((each) => each.name === error.name));
      const tells = inside.some(({ type, callee }) => type === 'ThrowStatement' || /^log(ged)?$/.test(callee?.name));
      // A comment counts inside the handler, above it, or above the statement that it is part of.
      const statement = nodes.findLast(
        (each) => /Statement$|Declaration$/.test(each.type) && each.start < start && each.end >= node.end,
      );
      const above = [start, node.start, statement.start].map((offset) => lines[lineOf(offset) - 2]);
      const explained = [...above, ...lines.slice(lineOf(start), lineOf(node.end))].some(isComment);
      return !uses && !tells && !explained;
    })
    .map(({ start }) => `${name}:${lineOf(start)}`);
}

test.each([
  ['try { work() } catch {}', 1],
  ['try { work() } catch (error) { done = false }', 1],
  ['work().catch(() => null)', 1],
  ['work().then(use, () => {})', 1],
  ['// About something else.\nprepare();\nwork().catch(() => null)', 1],
  ["work().catch(logged('Working'))", 0],
  ['work().catch((error) => show(error))', 0],
  ["try { work() } catch { throw new Error('No') }", 0],
  ['try { work() } catch {\n  // It is tried again.\n}', 0],
  ['// It is tried again.\nwork()\n  .then(use)\n  .catch(() => {})', 0],
])('the rule finds in %j that %i errors are dropped', (source, count) => {
  expect(silentCatches('example.ts', source)).toHaveLength(count);
});

test('every catch in the source logs, uses or throws, or says why nothing is lost', () => {
  const files = readdirSync('src', { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  const sources = files.map((file) => [`src/${file}`, readFileSync(`src/${file}`, 'utf8')]);
  const found = sources.filter(([, source]) => /catch|\.then\(/.test(source)).flatMap((each) => silentCatches(...each));
  expect(found).toEqual([]);
});
