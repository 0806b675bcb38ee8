import type { FunctionComponent, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { EmptyState } from '../ui/EmptyState';
import { lazy } from '../ui/lazy';
import { ignoreRepeatedPresses } from '../ui/single-clicks';
import { PanelButton } from './PanelButton';
import { ReportButton } from './ReportButton';
import type { Tab, ViewProps } from './tab';
import { WeightView } from './weight/WeightView';

interface View {
  id: string;
  title: string;
  Component: FunctionComponent<ViewProps>;
}

const WEIGHT: View = { id: 'weight', title: 'Weight', Component: WeightView };
const VIEWS: View[] = [
  WEIGHT,
  { id: 'scripts', title: 'Scripts', Component: lazy(async () => (await import('./scripts/ScriptsView')).ScriptsView) },
  { id: 'streams', title: 'Streams', Component: lazy(async () => (await import('./streams/StreamsView')).StreamsView) },
];
const ARROWS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

interface Props {
  tab: Tab | null;
  view: string;
  onView(id: string): void;
}

export function Popup({ tab, view: viewId, onView }: Props): JSX.Element {
  const view = VIEWS.find(({ id }) => id === viewId) ?? WEIGHT;
  // A view stays mounted once it has been opened, so that a running script survives a look at another view.
  const [opened] = useState(() => new Set<View>());
  opened.add(view);
  useEffect(ignoreRepeatedPresses, []);

  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const step = ARROWS[key];
    const next = step && VIEWS.at((VIEWS.indexOf(view) + step) % VIEWS.length);
    if (!next) return;
    onView(next.id);
    document.getElementById(`tab-${next.id}`)?.focus();
  };

  return (
    <>
      <header class="app-bar">
        <h1 class="visually-hidden">Weighbridge</h1>
        <div role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
          {VIEWS.map((each) => (
            <button
              key={each.id}
              id={`tab-${each.id}`}
              type="button"
              role="tab"
              aria-selected={each === view}
              tabIndex={each === view ? 0 : -1}
              onClick={() => onView(each.id)}
            >
              {each.title}
            </button>
          ))}
        </div>
        <ReportButton tab={tab} />
        {tab && <PanelButton windowId={tab.windowId} />}
      </header>
      <main>
        {tab ? (
          [...opened].map(({ id, Component }) => (
            <div key={id} role="tabpanel" aria-labelledby={`tab-${id}`} hidden={id !== view.id}>
              <Component tab={tab} />
            </div>
          ))
        ) : (
          <EmptyState title="No tab to look at" text="The tab was closed. Open Weighbridge on another one." />
        )}
      </main>
    </>
  );
}
