import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { Compartment, type Extension } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  code: string;
  failedLine: number | null;
  onChange(code: string): void;
  onRun(code: string): void;
}

const HINT = `An expression, or an async function’s body.
In scope: sleep(ms), waitFor(selector),
pool(items, limit, fn), progress(n, total), signal`;

const failure = new Compartment();

const markLine = (line: number): Extension =>
  EditorView.decorations.compute(['doc'], ({ doc }) =>
    Decoration.set(Decoration.line({ class: 'failed-line' }).range(doc.line(Math.min(line, doc.lines)).from)),
  );

/** Tab is left to the browser, so that the keyboard can leave the editor. */
export function Editor(props: Props): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | null>(null);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    const run = ({ state }: EditorView): boolean => {
      latest.current.onRun(state.doc.toString());
      return true;
    };
    view.current = new EditorView({
      parent: parent.current ?? undefined,
      doc: latest.current.code,
      extensions: [
        keymap.of([{ key: 'Mod-Enter', run }, { key: 'Ctrl-Enter', run }, ...defaultKeymap, ...historyKeymap]),
        history(),
        lineNumbers(),
        javascript(),
        indentOnInput(),
        bracketMatching(),
        syntaxHighlighting(classHighlighter),
        placeholder(HINT),
        failure.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Code', tabindex: '0' }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && latest.current.onChange(state.doc.toString()),
        ),
      ],
    });
    return () => view.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (doc && doc.toString() !== props.code)
      view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: props.code } });
  }, [props.code]);

  useLayoutEffect(() => {
    const { failedLine: line } = props;
    const doc = view.current?.state.doc;
    if (!doc) return;
    const reveal = line ? [EditorView.scrollIntoView(doc.line(Math.min(line, doc.lines)).from)] : [];
    view.current?.dispatch({ effects: [failure.reconfigure(line ? markLine(line) : []), ...reveal] });
  }, [props.failedLine]);

  return <div ref={parent} class="snippet-editor" />;
}
