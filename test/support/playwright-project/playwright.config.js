const { devices } = require('@playwright/test');

const { SHOP, BROWSER } = process.env;

module.exports = {
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  reporter: 'json',
  use: {
    baseURL: SHOP,
    storageState: 'state.json',
    extraHTTPHeaders: { 'X-Staging': 'staging-secret' },
    launchOptions: { executablePath: BROWSER, args: ['--accept-lang=nl', '--disable-background-networking'] },
  },
  projects: [
    { name: 'phone', use: devices['Pixel 7'] },
    { name: 'firefox', use: { browserName: 'firefox' }, grep: /checkout/ },
  ],
};
