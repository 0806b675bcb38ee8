import type { Driver } from '../../command-page/main';
import { unwrap } from '../../core/errors';
import { dismissDialogs } from './dialogs';
import { type Browser, type LaunchOptions, launch } from './launch';

type Call = (...args: never[]) => Promise<unknown>;
type Input<Fn extends Call> = Parameters<Fn>[0];
type Progress<Fn extends Call> = NonNullable<Parameters<Fn>[1]>;

interface Evaluation {
  result: { value?: string };
  exceptionDetails?: { text: string; exception?: { description?: string } };
}

export interface Session extends Browser {
  /** The protocol session of the driver page. */
  sessionId: string;
  /** Calls one of the driver page's functions. Input, progress and answer travel as JSON. */
  call<Name extends keyof Driver>(
    name: Name,
    input: Input<Driver[Name]>,
    onProgress?: Progress<Driver[Name]>,
  ): Promise<Awaited<ReturnType<Driver[Name]>>>;
}

/** Opens the driver page in a new tab. */
export async function connect(browser: Browser): Promise<Session> {
  const { protocol, extensionId } = browser;
  const { targetId } = await protocol.send<{ targetId: string }>('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await protocol.send<{ sessionId: string }>('Target.attachToTarget', {
    targetId,
    flatten: true,
  });
  const inPage = <Result>(method: string, params?: object): Promise<Result> => protocol.send(method, params, sessionId);

  const listeners = new Map<number, unknown>();
  const ready = new Promise((resolve) => listeners.set(0, resolve));
  protocol.on('Runtime.bindingCalled', ({ payload }: { payload: string }) => {
    const [id, progress] = JSON.parse(payload) as [number, unknown];
    (listeners.get(id) as ((progress: unknown) => void) | undefined)?.(progress);
  });
  await Promise.all([inPage('Runtime.enable'), inPage('Runtime.addBinding', { name: 'tellCommand' })]);
  const url = `chrome-extension://${extensionId}/src/command-page/index.html`;
  const { errorText } = await inPage<{ errorText?: string }>('Page.navigate', { url });
  if (errorText) throw new Error(`The browser refused the extension (${errorText}). Check its extension policies.`);
  await Promise.race([ready, browser.exited]);

  let lastId = 0;
  return {
    ...browser,
    sessionId,
    async call(name, input, onProgress) {
      const id = ++lastId;
      listeners.set(id, onProgress);
      const { result, exceptionDetails } = await inPage<Evaluation>('Runtime.evaluate', {
        expression: `drive(...JSON.parse(${JSON.stringify(JSON.stringify([id, name, input]))}))`,
        awaitPromise: true,
      }).finally(() => listeners.delete(id));
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
      return unwrap<never>(JSON.parse(result.value ?? ''));
    },
  };
}

/** Starts a headless browser with the extension. The caller closes it. */
export async function openSession(options: Omit<LaunchOptions, 'headless'> = {}): Promise<Session> {
  const browser = await launch({ ...options, headless: true });
  try {
    const session = await connect(browser);
    await dismissDialogs(browser.protocol, options.warn);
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
