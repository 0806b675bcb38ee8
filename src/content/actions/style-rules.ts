export interface Rules {
  rules: CSSRule[];
  /** Whether a sheet from another origin kept its rules to itself. */
  incomplete: boolean;
}

/** The rules of the document's sheets, with those inside `@import`, `@media` and the like. */
export function styleRules(): Rules {
  const found: Rules = { rules: [], incomplete: false };
  const visit = (parent: CSSStyleSheet | CSSGroupingRule): void => {
    try {
      for (const rule of parent.cssRules) {
        if (rule instanceof CSSImportRule) rule.styleSheet && visit(rule.styleSheet);
        else if (rule instanceof CSSGroupingRule && !(rule instanceof CSSStyleRule)) visit(rule);
        else found.rules.push(rule);
      }
    } catch {
      // Chrome hides the rules of another origin's sheet, and `incomplete` passes that on.
      found.incomplete = true;
    }
  };
  for (const sheet of [...document.styleSheets, ...document.adoptedStyleSheets]) visit(sheet);
  return found;
}

/** The addresses in CSS as the browser serialises it, which is always `url("…")`. */
export const urlsIn = (css: string): string[] =>
  css
    .split('url("')
    .slice(1)
    .map((rest) => rest.slice(0, rest.indexOf('")')));
