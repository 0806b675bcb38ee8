import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

interface Props {
  label: string;
  onFiles(files: File[]): void;
}

export function FileButton(props: Props & { accept: string; multiple?: boolean; primary?: boolean }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const onChange = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const files = [...(currentTarget.files ?? [])];
    // So that choosing the same file again is a change too.
    currentTarget.value = '';
    if (files.length > 0) props.onFiles(files);
  };
  return (
    <>
      <button type="button" class={props.primary ? 'button primary' : 'button'} onClick={() => input.current?.click()}>
        {props.label}
      </button>
      <input ref={input} type="file" hidden accept={props.accept} multiple={props.multiple} onChange={onChange} />
    </>
  );
}

/** Opens the browser's file picker, from a click. */
export function chooseFile(onFile: (file: File) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.onchange = () => input.files?.[0] && onFile(input.files[0]);
  input.click();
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
