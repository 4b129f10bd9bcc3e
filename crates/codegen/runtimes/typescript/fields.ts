// Children by label.
//
// A list in SHAPES stands after its length. A node kind's record is a list: the offset of its edges,
// its number of labels, and for each field its label, its lookup, its kinds and its edges.

// ellkay:begin links
import { placeChildren } from "./align.js";
import { nodeId, type Token } from "./events.js";
import { LABEL_NAMES, SHAPES } from "./tables.js";
import { type SyntaxNode, TreeNode } from "./tree.js";
// ellkay:end
/** The lookup of a field whose kinds no other child has. */
const BY_KIND = 0;
// ellkay:if aligns
/** The lookup of a field that only the whole rule tells. Above it comes 2 + a fixed position. */
const ALIGNED = 1;
// ellkay:endif

/** Whether the sorted list at `list` holds `value`. */
function listHolds(list: number, value: number): boolean {
  for (let low = list + 1, high = low + SHAPES[list]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (SHAPES[middle] === value) return true;
    if (SHAPES[middle] < value) low = middle + 1;
    else high = middle;
  }
  return false;
}

/** Whether the grammar asked for this child. */
function isWanted(child: SyntaxNode | Token): boolean {
  return child.type === "node" || (child.type === "token" && !child.trivia);
}

/** Up to `most` of the children in the field with this index. */
function findField(node: SyntaxNode, slot: number, most: number): (SyntaxNode | Token)[] {
  const record = SHAPES[nodeId(node.kind)];
  const field = record + 3 + 4 * slot;
  const lookup = SHAPES[field + 1];
  const kinds = SHAPES[field + 2];
  const found: (SyntaxNode | Token)[] = [];
  if (lookup === BY_KIND) {
    for (const child of node.children) {
      if (isWanted(child) && listHolds(kinds, child.kind) && found.push(child) >= most) break;
    }
  }
  // ellkay:if aligns
  if (lookup > ALIGNED) {
    let left = lookup - 2;
    const child = TreeNode.withGaps(node).find((it) => !it || (isWanted(it) && left-- === 0));
    if (child !== null) return child && listHolds(kinds, child.kind) ? [child] : [];
  }
  if (lookup !== BY_KIND) {
    const children = TreeNode.withGaps(node).filter((child) => !child || isWanted(child));
    const childKinds = children.map((child) => child?.kind ?? -1);
    placeChildren(childKinds, SHAPES[record + 1]).forEach((edge, at) => {
      const child = children[at];
      if (child && listHolds(SHAPES[field + 3], edge) && listHolds(kinds, child.kind)) {
        found.push(child);
      }
    });
  }
  // ellkay:endif
  return found;
}

function findLabel(node: SyntaxNode, label: string, most: number): (SyntaxNode | Token)[] {
  const record = SHAPES[nodeId(node.kind)];
  for (let slot = 0; slot < SHAPES[record + 2]; slot++) {
    if (LABEL_NAMES[SHAPES[record + 3 + 4 * slot]] === label) return findField(node, slot, most);
  }
  return [];
}
// ellkay:begin links

/** For the explorer: the labels of each child that has any, the narrowest first. */
function childLabels(node: SyntaxNode): Map<SyntaxNode | Token, string[]> {
  const record = SHAPES[nodeId(node.kind)];
  const labels = new Map<SyntaxNode | Token, string[]>();
  for (let slot = 0; slot < SHAPES[record + 2]; slot++) {
    const label = LABEL_NAMES[SHAPES[record + 3 + 4 * slot]];
    for (const child of findField(node, slot, Infinity)) {
      labels.set(child, [...(labels.get(child) ?? []), label]);
    }
  }
  return labels;
}

export { childLabels, findField, findLabel, listHolds };
// ellkay:end
