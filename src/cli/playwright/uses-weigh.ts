// `page` is set up before `weigh` when a test lists it first, and by then it must be known whether the test weighs.
// So this reads a function's parameters, as Playwright itself does.

/** `weigh`, and the fixtures that were built on it. */
const weighing = new Set(['weigh']);

export function usesWeigh(fn: unknown): boolean {
  const source = typeof fn === 'function' ? fn.toString().replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '') : '';
  const parameters = /^[^(]*\(\s*\{([^}]*)\}/.exec(source)?.[1] ?? '';
  return parameters.split(',').some((parameter) => weighing.has(parameter.split(':')[0]?.trim() ?? ''));
}

/** Has `test`, and each test that extends it, note which of their fixtures use `weigh`. */
export function notingFixtures<Test extends { extend(fixtures: never): Test }>(test: Test): Test {
  const { extend } = test;
  test.extend = (fixtures) => {
    const entries = Object.entries(fixtures);
    // One may use another that is written after it.
    for (const _pass of entries)
      for (const [name, fixture] of entries) if (usesWeigh([fixture].flat()[0])) weighing.add(name);
    return notingFixtures(extend(fixtures));
  };
  return test;
}
