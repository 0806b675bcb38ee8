import './tabs.css';
import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';

interface Choice<Option extends string> {
  options: readonly Option[];
  value: Option;
  onChange(option: NoInfer<Option>): void;
}

/** A small choice between ways to show one thing. */
export function Switch<Option extends string>({ options, value, onChange }: Choice<Option>): JSX.Element {
  return (
    <span class="switch">
      {options.map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {option}
        </button>
      ))}
    </span>
  );
}

interface TabsProps<Option extends string> extends Choice<Option> {
  label: string;
  /** Stands at the end of the row of tabs. */
  beside?: ComponentChildren;
  /** The chosen tab's panel. */
  children: ComponentChildren;
}

export function Tabs<Option extends string>({ options, value, onChange, ...props }: TabsProps<Option>): JSX.Element {
  const id = useId();
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent & { currentTarget: HTMLElement }): void => {
    if (key !== 'ArrowRight' && key !== 'ArrowLeft') return;
    const index = (options.indexOf(value) + (key === 'ArrowRight' ? 1 : options.length - 1)) % options.length;
    onChange(options[index] as Option);
    (currentTarget.children[index] as HTMLElement).focus();
  };
  return (
    <div class="tabs">
      <div class="tab-row">
        <div role="tablist" aria-label={props.label} onKeyDown={onKeyDown}>
          {options.map((option) => (
            <button
              key={option}
              type="button"
              role="tab"
              aria-selected={option === value}
              aria-controls={id}
              tabIndex={option === value ? 0 : -1}
              onClick={() => onChange(option)}
            >
              {option}
            </button>
          ))}
        </div>
        {props.beside}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a panel that scrolls must be reachable by keyboard. */}
      <div key={value} id={id} role="tabpanel" aria-label={value} tabIndex={0}>
        {props.children}
      </div>
    </div>
  );
}
