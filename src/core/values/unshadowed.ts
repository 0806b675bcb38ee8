/** A view of a node's own DOM members. On a form, a field named `matches` or `parentNode` would otherwise hide them. */
export function unshadowed<Subject extends Node>(node: Subject): Subject {
  if (Object.prototype.toString.call(node) !== '[object HTMLFormElement]') return node;
  return new Proxy(node, {
    get(_, key) {
      const member: unknown = Reflect.get(Object.getPrototypeOf(node), key, node);
      return typeof member === 'function' ? member.bind(node) : member;
    },
  });
}
