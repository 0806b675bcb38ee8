import { column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { unshadowed } from '../../core/values/unshadowed';
import type { Action } from './action';
import { allElements, nameElement, shadowOf } from './elements';

export const dom: Action = () => {
  const elements = allElements();
  const depths = new Map<Node | null, number>();
  let deepest = { value: 0, element: elements[0] };
  let widest = deepest;
  for (const element of elements) {
    const { parentNode, childElementCount } = unshadowed(element);
    const depth = (depths.get(parentNode instanceof ShadowRoot ? parentNode.host : parentNode) ?? 0) + 1;
    depths.set(element, depth);
    if (depth > deepest.value) deepest = { value: depth, element };
    const children = childElementCount + (shadowOf(element)?.childElementCount ?? 0);
    if (children > widest.value) widest = { value: children, element };
  }
  return {
    summary: `${formatCount(elements.length, 'element')}, ${deepest.value} deep`,
    columns: [column('metric', 'Measure'), column('element', 'Element', 'code'), column('value', 'Value', 'count')],
    rows: [
      { metric: 'Elements', value: elements.length, element: null },
      { metric: 'Depth', value: deepest.value, element: deepest.element ? nameElement(deepest.element) : null },
      { metric: 'Most children', value: widest.value, element: widest.element ? nameElement(widest.element) : null },
    ],
  };
};
