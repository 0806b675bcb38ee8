import manifest from '../manifest.json' with { type: 'json' };

/**
 * The options of every build that runs in Chrome.
 * @param {import('vite').BuildOptions} more
 * @returns {import('vite').BuildOptions}
 */
export const browserBuild = ({ rolldownOptions, ...more }) => ({
  target: `chrome${manifest.minimum_chrome_version}`,
  modulePreload: { polyfill: false },
  chunkSizeWarningLimit: 1500,
  reportCompressedSize: false,
  rolldownOptions: { checks: { bundlerTimings: false }, ...rolldownOptions },
  ...more,
});
