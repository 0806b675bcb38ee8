// A team's tests, in a CommonJS project. Each says what it saw in an annotation.
const { mergeTests, test: plain } = require('@playwright/test');
const { expect, test: weighing } = require('weighbridge/playwright');

const teams = plain.extend({
  context: async ({ context }, use) => {
    await context.addInitScript(() => sessionStorage.setItem('team', 'ours'));
    await use(context);
  },
});
const test = mergeTests(teams, weighing);
const withFixture = weighing.extend({
  open: ({ page, weigh }, use) => use((path) => weigh('home', () => page.goto(path))),
});

const say = (type, value) => test.info().annotations.push({ type, description: JSON.stringify(value) });
const { COUNTER, OTHER } = process.env;

function outcomeOf(assert) {
  try {
    assert();
    return 'passed';
  } catch (error) {
    return error.message;
  }
}

test('checkout stays light', async ({ page, weigh }) => {
  const sent = async () => Number(await (await fetch(COUNTER)).text());
  async function counted(name, action) {
    const before = await sent();
    const step = await weigh(name, action);
    say(name, { weighed: step.transferBytes, sent: (await sent()) - before });
    return step;
  }
  const load = await counted('load', () => page.goto('/'));
  await expect(page.getByRole('heading')).toHaveText('Ann, ours, 412');
  const cart = await counted('cart', () => page.getByRole('button', { name: 'Cart' }).click());
  const search = await counted('search', async () => {
    await page.getByRole('textbox').pressSequentially('tea');
    await page.keyboard.press('Enter');
  });
  expect(load).toWeighAtMost('200 kB');
  expect(cart).toWeighAtMost('60 kB');
  expect(search).toWeighAtMost(50_000);
});

withFixture('what cannot be told never passes', async ({ open, page, weigh }) => {
  const get = (path) => page.evaluate((url) => fetch(url).then((answer) => answer.blob()), path);
  const judge = (step, options) => outcomeOf(() => expect(step).toWeighAtMost('1 MB', options));
  say('home', judge(await open(OTHER)));
  say('pages', page.context().pages().length);

  await get('/api');
  await get('/asset?size=300000');
  await page.route('**/asset?size=9000', (route) => route.fulfill({ body: 'tiny' }), { times: 1 });
  const mocked = await weigh('mocked', async () => {
    await get('/api');
    await get('/asset?size=9000');
    await get('/asset?size=9000');
  });
  say('mocked', judge(mocked));
  say(
    'rows',
    mocked.rows.map(({ mocked, transferBytes }) => ({ mocked, transferBytes })),
  );
  say(
    'negated',
    outcomeOf(() => expect(mocked).not.toWeighAtMost('1 MB')),
  );
  say('ignored', judge(mocked, { ignoreMocked: true }));
  const slow = await weigh('slow', () => page.evaluate(() => void fetch('/api').then((answer) => answer.blob())));
  say('slow', slow.transferBytes);
  say('broken', judge(await weigh('broken', () => page.evaluate(() => import('/gone.js').catch(() => {})))));
  say('tab', judge(await weigh('tab', () => page.getByRole('link').click())));
});

test('a test that does not weigh', async ({ browser, page }) => {
  await page.goto(OTHER);
  say('ordinary', page.context().browser() === browser && page.context().serviceWorkers().length === 0);
});
