/**
 * An unpacked copy that is pinned from the start was put there by a program, as the command and the tests do. A person
 * can pin it only after it is installed.
 */
async function isSetUpByProgram(): Promise<boolean> {
  const [{ isOnToolbar }, { installType }] = await Promise.all([
    chrome.action.getUserSettings(),
    chrome.management.getSelf(),
  ]);
  return isOnToolbar && installType === 'development';
}

/** Opens the welcome page on installation, and never on an update. */
export function welcomeOnInstall(): void {
  chrome.runtime.onInstalled.addListener(async ({ reason }) => {
    if (reason !== 'install' || (await isSetUpByProgram())) return;
    await chrome.tabs.create({ url: chrome.runtime.getURL('src/welcome/index.html') });
  });
}
