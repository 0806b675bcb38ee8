import type { JSX } from 'preact';
import type { ViewProps } from '../tab';

export function WeightView(_props: ViewProps): JSX.Element | null {
  return null;
}
