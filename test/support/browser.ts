import { chromium } from 'playwright-core';
import { spawnChromium } from './chromium';
import { inspectTarget } from './inspect-target';
import { messengerOf } from './messenger';
import { transportWithoutNetwork } from './playwright-transport';
import { until } from './until';

const CONTROL_PAGE = 'src/command-page/index.html';

/** Opens a page of an extension that Chrome may still be loading. */
export const openOnceLoaded = (page, url) =>
  until(() =>
    page.goto(url).then(
      () => true,
      () => false,
    ),
  );

/** Starts Chromium and connects Playwright to it. A test that has Playwright watch requests passes `network`. */
export async function startChromium({ network = !process.env.VITEST, ...options }) {
  const spawned = await spawnChromium(options);
  const connect = async () => {
    const endpoint = network ? `http://127.0.0.1:${spawned.port}` : await transportWithoutNetwork(spawned.port);
    return chromium.connectOverCDP(endpoint, { noDefaults: true });
  };
  const browser = await connect();
  const cdp = await browser.newBrowserCDPSession();
  /** Shuts down in order, so that all is on disk, and keeps the profile. The browser may go before it answers. */
  const quit = () => Promise.all([spawned.exited, cdp.send('Browser.close').catch(() => {})]);
  return { ...spawned, browser, context: browser.contexts()[0], cdp, connect, quit };
}

/** Starts Chromium with the production build. Pass `profile` to start again where a killed browser left off. */
export async function launch({ extension = 'dist', extensions = [], ...options } = {}) {
  const started = await startChromium({ ...options, extensions: [extension, ...extensions] });
  const { context, cdp, connect } = started;
  const workerTarget = async () =>
    (await cdp.send('Target.getTargets')).targetInfos.find(({ url }) => url.endsWith('/service-worker-loader.js'));
  const { url: workerUrl } = await until(workerTarget).catch(async (cause) => {
    await started.close();
    throw new Error(`Chrome did not start the extension in ${extension}`, { cause });
  });
  const extensionId = new URL(workerUrl).host;
  const urlOf = (path) => `chrome-extension://${extensionId}/${path}`;

  async function openPage(path) {
    const page = await context.newPage();
    await page.goto(urlOf(path));
    return page;
  }
  /** An idle extension page, for calling `chrome.*`. */
  let control = await openPage(CONTROL_PAGE);

  const send = messengerOf((code, argument) => control.evaluate(code, argument));

  /** The message is answered once the recorder is ready. */
  const ready = () => until(() => send('weight.summary', { tabId: 0 }).catch(() => null));
  await ready();

  /** Runs `change` at chrome://extensions, with the extension's id. */
  async function manage(change, argument) {
    const page = await context.newPage();
    // Any file there may use `developerPrivate`, and the page itself takes over half a second to draw.
    await page.goto('chrome://extensions/strings.m.js');
    await page.evaluate(`(${change})(...${JSON.stringify([extensionId, argument])})`);
    await page.close();
  }

  async function tabIdOf(page) {
    const session = await context.newCDPSession(page);
    const { targetInfo } = await session.send('Target.getTargetInfo');
    await session.detach();
    const targets = await control.evaluate(() => chrome.debugger.getTargets());
    return targets.find(({ id }) => id === targetInfo.targetId).tabId;
  }

  return {
    ...started,
    extensionId,
    get control() {
      return control;
    },
    manage,
    configure: (settings) =>
      manage(
        (id, update) => chrome.developerPrivate.updateExtensionConfiguration({ extensionId: id, ...update }),
        settings,
      ),
    /** Reloads the extension from its folder with the tabs left open, as an update does. `how` may do that instead. */
    async restartExtension(how = () => manage((id) => chrome.developerPrivate.reload(id))) {
      await Promise.all([control.waitForEvent('close'), how()]);
      control = await context.newPage();
      await openOnceLoaded(control, urlOf(CONTROL_PAGE));
      await ready();
    },
    /** The running service worker, woken if need be. */
    async worker() {
      await ready();
      return inspectTarget(started.port, (await until(workerTarget)).targetId);
    },
    urlOf,
    openPage,
    send,
    tabIdOf,
    /** Opens a web page in a new tab. */
    async openTab(url, gotoOptions) {
      const page = await context.newPage();
      const tabId = await tabIdOf(page);
      if (url) await page.goto(url, gotoOptions);
      return { page, tabId };
    },
    /** Opens the popup's interface as a page of its own, tied to a tab. */
    async openView(tabId, view = 'weight') {
      const page = await openPage(`src/popup/index.html?tab=${tabId}#${view}`);
      await page.setViewportSize({ width: 440, height: 600 });
      return page;
    },
    /** Opens the real toolbar popup over a tab, in a browser launched with `toolbar`. Only a new connection lists it. */
    async openPopup(tabId) {
      await control.evaluate(async (id) => {
        const { windowId } = await chrome.tabs.update(id, { active: true });
        await chrome.action.openPopup({ windowId });
      }, tabId);
      const pages = (await connect()).contexts()[0].pages();
      return pages.find((page) => page.url() === urlOf('src/popup/index.html'));
    },
    /** Stops the service worker as Chrome does when it is idle. The next event starts it again. */
    async stopWorker() {
      const session = await context.newCDPSession(control);
      const statuses = [];
      session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
        for (const version of versions) if (version.scriptURL.includes(extensionId)) statuses.push(version);
      });
      await session.send('ServiceWorker.enable');
      const { versionId } = await until(() => statuses.at(-1));
      await session.send('ServiceWorker.stopWorker', { versionId });
      await until(() => statuses.some(({ runningStatus }) => runningStatus === 'stopped'));
      await session.detach();
    },
    /** Whether the extension, as against the test, has the debugger attached to a tab. */
    debuggerAttached: (tabId) =>
      control.evaluate(
        (id) =>
          chrome.debugger.sendCommand({ tabId: id }, 'Target.getTargetInfo').then(
            () => true,
            (error) => !/not attached|No tab with|Cannot access a chrome:/i.test(error.message),
          ),
        tabId,
      ),
  };
}
