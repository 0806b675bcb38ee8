import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

interface Props {
  label: string;
  onFiles(files: File[]): void;
}

export function FileButton(
  props: Props & {
    accept?: string;
    multiple?: boolean;
    primary?: boolean;
    small?: boolean;
    disabled?: boolean;
    title?: string;
  },
): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const onChange = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const files = [...(currentTarget.files ?? [])];
    // So that choosing the same file again is a change too.
    currentTarget.value = '';
    if (files.length > 0) props.onFiles(files);
  };
  return (
    <>
      <button
        type="button"
        class={`button${props.primary ? ' primary' : ''}${props.small ? ' small' : ''}`}
        disabled={props.disabled}
        title={props.title}
        onClick={() => input.current?.click()}
      >
        {props.label}
      </button>
      <input ref={input} type="file" hidden accept={props.accept} multiple={props.multiple} onChange={onChange} />
    </>
  );
}

/** Takes files that are dropped anywhere on the page. */
export function DropTarget({ label, onFiles }: Props): JSX.Element | null {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setHovering(event.type === 'dragover' || (event.type === 'dragleave' && event.relatedTarget !== null));
      if (event.type === 'drop') onFiles([...event.dataTransfer.files]);
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, onDrag, stop);
    return () => stop.abort();
  }, [onFiles]);
  return hovering ? <div class="drop-target">{label}</div> : null;
}
