/**
 * Runs in each document of a replay before its own scripts, and travels there as text. The page shares its origin with
 * the user's own tab, and a request that fails may make it sign out. So what it writes stays in this document.
 */
export function isolate(origin: string, session: [string, string][]): void {
  const define = (owner: object, name: string, descriptor: PropertyDescriptor): unknown =>
    Object.defineProperty(owner, name, { configurable: true, ...descriptor });

  function storageOf(entries: [string, string][]): Storage {
    const items = new Map(entries);
    const methods: Record<PropertyKey, unknown> = {
      getItem: (key: unknown) => items.get(String(key)) ?? null,
      setItem: (key: unknown, value: unknown) => void items.set(String(key), String(value)),
      removeItem: (key: unknown) => void items.delete(String(key)),
      clear: () => items.clear(),
      key: (index: number) => [...items.keys()][index] ?? null,
    };
    return new Proxy(Object.create(Storage.prototype), {
      get: (_, name) => (name === 'length' ? items.size : (methods[name] ?? items.get(name as string))),
      set: (_, name, value) => Boolean(items.set(String(name), String(value))),
      deleteProperty: (_, name) => items.delete(String(name)) || true,
      has: (target, name) => items.has(String(name)) || name in target,
      ownKeys: () => [...items.keys()],
      getOwnPropertyDescriptor: (_, name) =>
        items.has(String(name))
          ? { value: items.get(String(name)), enumerable: true, configurable: true, writable: true }
          : undefined,
    });
  }

  try {
    define(window, 'localStorage', { value: storageOf(Object.entries(localStorage)) });
    define(window, 'sessionStorage', { value: storageOf(location.origin === origin ? session : []) });
    const nameOf = (pair: string): string => pair.split('=')[0]?.trim() ?? '';
    const cookies = new Map(document.cookie.split('; ').flatMap((pair) => (pair ? [[nameOf(pair), pair]] : [])));
    define(Document.prototype, 'cookie', {
      get: () => [...cookies.values()].join('; '),
      set(text: unknown) {
        const [pair = '', ...attributes] = String(text).split(';');
        const isOver = (each: string): boolean =>
          /^\s*max-age=\s*(0|-)/i.test(each) || Date.parse(/expires=(.*)/i.exec(each)?.[1] ?? '') < Date.now();
        if (attributes.some(isOver)) cookies.delete(nameOf(pair));
        else cookies.set(nameOf(pair), pair.trim());
      },
    });
  } catch {
    // A sandboxed frame has no storage or cookies, and so none to change.
  }
  define(BroadcastChannel.prototype, 'postMessage', { value() {} });

  // These would change the user's browser, or send requests that the debugger does not see.
  const never = (): Promise<never> => new Promise(() => {});
  const silenced = {
    CookieStore: ['set', 'delete'],
    ServiceWorkerContainer: ['register'],
    ServiceWorkerRegistration: ['update', 'unregister'],
  };
  for (const [type, names] of Object.entries(silenced))
    for (const name of type in window ? names : []) define(Reflect.get(window, type).prototype, name, { value: never });
  if ('ServiceWorker' in window) define(ServiceWorker.prototype, 'postMessage', { value() {} });
  for (const name of ['SharedWorker', 'fetchLater']) Reflect.deleteProperty(window, name);
  // A beacon that is sent as the page goes can slip past the debugger.
  for (const type of ['beforeunload', 'pagehide', 'unload', 'visibilitychange', 'freeze'])
    addEventListener(type, (event) => event.stopImmediatePropagation(), true);
  new MutationObserver(() => {
    for (const rules of document.querySelectorAll('script[type=speculationrules i]')) rules.remove();
  }).observe(document, { childList: true, subtree: true });

  // Every load draws the same numbers, and so the same one of a page's random pictures.
  let seed = 1;
  Math.random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
}
