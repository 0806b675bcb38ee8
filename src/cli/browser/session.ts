import type { Driver } from '../../command-page/main';
import { messageOf, unwrap } from '../../core/errors';
import { isLogOn, log, logged } from '../../core/log';
import { printable, warn as warnInTerminal } from '../terminal';
import { printLogLine } from '../verbose';
import { type Browser, type LaunchOptions, launch, POLICY_ADVICE } from './launch';
import { userAgentOverride } from './user-agent';

const MAX_DIALOG_WARNINGS = 5;

type Call = (...args: never[]) => Promise<unknown>;
type Input<Fn extends Call> = Parameters<Fn>[0];
type OnProgress<Fn extends Call> = NonNullable<Parameters<Fn>[1]>;

export interface Session extends Browser {
  /** The protocol session of the command's page. */
  sessionId: string;
  /** Calls one of that page's functions. Input, progress and answer travel as JSON. */
  call<Name extends keyof Driver>(
    name: Name,
    input: Input<Driver[Name]>,
    onProgress?: OnProgress<Driver[Name]>,
  ): Promise<Awaited<ReturnType<Driver[Name]>>>;
}

/** Opens the command's page in a new tab. */
export const connect = (browser: Browser): Promise<Session> =>
  openCommandPage(browser).catch((error: unknown) => {
    // All that Chrome says when the DeveloperToolsAvailability policy is set.
    if (messageOf(error) !== 'Not allowed') throw error;
    throw new Error(`A policy forbids developer tools in this browser, and the command needs them. ${POLICY_ADVICE}`);
  });

async function openCommandPage(browser: Browser): Promise<Session> {
  const { protocol, extensionId } = browser;
  const { targetId } = await protocol.send('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await protocol.send('Target.attachToTarget', {
    targetId,
    flatten: true,
  });

  const listeners = new Map<number, unknown>();
  const ready = new Promise((resolve) => listeners.set(0, resolve));
  protocol.on('Runtime.bindingCalled', ({ payload }) => {
    const [id, progress] = JSON.parse(payload) as [number, unknown];
    (listeners.get(id) as ((progress: unknown) => void) | undefined)?.(progress);
  });
  await Promise.all([
    protocol.send('Runtime.enable', {}, sessionId),
    protocol.send('Runtime.addBinding', { name: 'tellCommand' }, sessionId),
  ]);
  const url = `chrome-extension://${extensionId}/src/command-page/index.html`;
  const { errorText } = await protocol.send('Page.navigate', { url }, sessionId);
  if (errorText) throw new Error(`The browser refused the extension (${errorText}). Check its extension policies.`);
  await Promise.race([ready, browser.exited]);

  let lastId = 0;
  const session: Session = {
    ...browser,
    sessionId,
    async call(name, input, onProgress) {
      const id = ++lastId;
      listeners.set(id, onProgress);
      const expression = `drive(...JSON.parse(${JSON.stringify(JSON.stringify([id, name, input]))}))`;
      const { result, exceptionDetails } = await protocol
        .send('Runtime.evaluate', { expression, awaitPromise: true }, sessionId)
        .finally(() => listeners.delete(id));
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
      return unwrap<never>(JSON.parse(result.value ?? ''));
    },
  };
  if (isLogOn()) await followLog(session);
  return session;
}

let browsers = 0;

/** Resolves once the browser's log is on. Its lines bear its number, since several browsers may run at once. */
function followLog(session: Session): Promise<void> {
  const number = ++browsers;
  log('phase', `Browser ${number} has started with the extension`);
  return new Promise((resolve, reject) => {
    session
      .call('followLog', undefined, (line) =>
        line ? printLogLine({ ...line, context: `${number} ${line.context}` }) : resolve(),
      )
      .catch(reject);
  });
}

/** Every tab from now on gets ordinary client hints, and has its dialogs answered: they would block their page. */
async function prepareNewTabs({ protocol, sessionId: commandPage }: Session, warn = warnInTerminal): Promise<void> {
  const override = await userAgentOverride(protocol, commandPage);
  // The commands in these listeners fail only when the tab has gone.
  protocol.on('Target.attachedToTarget', ({ sessionId }) => {
    void Promise.allSettled([
      protocol.send('Page.enable', {}, sessionId),
      protocol.send('Emulation.setUserAgentOverride', override, sessionId),
      protocol.send('Runtime.runIfWaitingForDebugger', {}, sessionId),
    ]);
  });
  let warnings = 0;
  protocol.on('Page.javascriptDialogOpening', ({ type, message }, sessionId) => {
    const leaving = type === 'beforeunload';
    if (!leaving && warnings++ < MAX_DIALOG_WARNINGS) {
      warn(printable(`Dismissed a dialog (${type}): ${message.slice(0, 200)}`));
    }
    protocol.send('Page.handleJavaScriptDialog', { accept: leaving }, sessionId).catch(logged('Answering a dialog'));
  });
  await protocol.send('Target.setAutoAttach', {
    autoAttach: true,
    flatten: true,
    waitForDebuggerOnStart: true,
    filter: [{ type: 'page' }],
  });
}

/** Starts a headless browser with the extension. The caller closes it. */
export async function openSession(options: Omit<LaunchOptions, 'headless'> = {}): Promise<Session> {
  const browser = await launch({ ...options, headless: true });
  try {
    const session = await connect(browser);
    await prepareNewTabs(session, options.warn);
    return session;
  } catch (error) {
    await browser.close();
    throw error;
  }
}

/** Runs `use` against a headless browser with the extension, and closes the browser whatever happens. */
export async function withSession<Result>(
  use: (session: Session) => Promise<Result>,
  options: Omit<LaunchOptions, 'headless'> = {},
): Promise<Result> {
  const session = await openSession(options);
  try {
    return await use(session);
  } finally {
    await session.close();
  }
}
