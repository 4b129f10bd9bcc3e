// Typed views.

// ellkay:begin links
import { nodeId, type Token } from "./events.js";
import { findField } from "./fields.js";
import { type SyntaxNode, TreeNode } from "./tree.js";
// ellkay:end
interface _View<Type, _Missing> {
  /** The view's name, which tells the members of a union apart. */
  readonly type: Type;
  /** The node that this is a view of. */
  readonly syntax: SyntaxNode;
}

/**
 * A view for each kind of node, and a union for each choice of them. `Missing` stands for a child
 * that recovery has left out: `undefined` in any tree, and `never` in one without errors.
 */
// ellkay:begin views
export declare namespace Ast {
  type View<Missing = never> = _View<"Root", Missing>;
}
const VIEWS: readonly string[] = [];
// ellkay:end

type ViewClass = new (syntax: SyntaxNode) => unknown;

/** By node kind. Each is made on first use, which keeps the import quick. */
const VIEW_CLASSES = new Map<number, ViewClass>();

function viewClass(id: number): ViewClass {
  const [type, ...accessors] = VIEWS[id].split(" ");
  class View {
    readonly type = type;
    readonly syntax: SyntaxNode;

    constructor(syntax: SyntaxNode) {
      this.syntax = syntax;
    }
  }
  accessors.forEach((accessor, slot) => {
    const isList = accessor.endsWith("*");
    Object.defineProperty(View.prototype, isList ? accessor.slice(0, -1) : accessor, {
      get(this: View): unknown {
        const found = findField(this.syntax, slot, isList ? Infinity : 1).map(viewOf);
        return isList ? found : found[0];
      },
    });
  });
  VIEW_CLASSES.set(id, View);
  return View;
}

function viewOf(element: SyntaxNode | Token): unknown {
  if (element.type !== "node") return element;
  const id = nodeId(element.kind);
  return new (VIEW_CLASSES.get(id) ?? viewClass(id))(element);
}

/** Makes the views that the namespace of this name describes. Their children are getters. */
export const Ast = {
  /** The view of a node in any tree, where any child may be `undefined`. */
  of(node: SyntaxNode): Ast.View<undefined> {
    return viewOf(node) as Ast.View<undefined>;
  },

  /** The view of a node, if its tree has no errors. Every child that a rule requires is then there. */
  valid(node: SyntaxNode): Ast.View | undefined {
    return TreeNode.isInValidTree(node) ? (viewOf(node) as Ast.View) : undefined;
  },
};
