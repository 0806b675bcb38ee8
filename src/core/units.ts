const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** Three significant digits in DevTools' units (1 kB = 1,000 bytes). `down` keeps a lower bound a lower bound. */
export function formatBytes(bytes: number, rounding: 'nearest' | 'down' = 'nearest'): string {
  const size = Math.abs(bytes);
  const step = 10 ** Math.max(0, Math.floor(Math.log10(size || 1)) - 2);
  const rounded = (rounding === 'down' ? Math.floor : Math.round)(size / step) * step;
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log10(rounded || 1) / 3));
  const value = rounded / 1000 ** unit;
  const digits = unit === 0 || value >= 100 ? 0 : value >= 10 ? 1 : 2;
  return `${bytes < 0 ? '−' : ''}${value.toFixed(digits)} ${UNITS[unit]}`;
}

/** A size that may be only a lower bound. */
export const formatBound = (bytes: number, lowerBound: boolean): string =>
  lowerBound ? `≥ ${formatBytes(bytes, 'down')}` : formatBytes(bytes);

/** A whole number with thousands separators. The first `toLocaleString` would hold the popup up while `Intl` starts. */
export const formatWhole = (whole: number): string => String(whole).replace(/\B(?=(\d{3})+$)/g, ',');

/** "1 request", "1,200 requests". */
export const formatCount = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatWhole(count)} ${count === 1 ? noun : plural}`;

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}
