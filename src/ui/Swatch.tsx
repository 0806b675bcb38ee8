import type { JSX } from 'preact';
import type { ResourceType } from '../core/report/report';

export const typeColor = (type: ResourceType): string => `var(--type-${type})`;

export function Swatch({ type }: { type: ResourceType }): JSX.Element {
  return <span class="swatch" style={{ background: typeColor(type) }} />;
}
