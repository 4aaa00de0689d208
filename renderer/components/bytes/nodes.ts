import { endOf } from '../../../shared/citizen/tlv';
import type { Field } from '../../../shared/inspect/field';
import type { Place } from '../../../shared/inspect/tree';

/** A row of the tree: a place, or a field within a place's bytes. */
export interface TreeNode {
  id: string;
  place: Place;
  field?: Field;
  parent?: TreeNode;
  children: TreeNode[];
}

function fieldNode(field: Field, id: string, parent: TreeNode): TreeNode {
  const node: TreeNode = { id, place: parent.place, field, parent, children: [] };
  node.children = (field.children ?? []).map((child, n) => fieldNode(child, `${id}.${n}`, node));
  return node;
}

export function placeNode(place: Place, parent?: TreeNode): TreeNode {
  const node: TreeNode = { id: place.id, place, parent, children: [] };
  node.children = [
    ...place.places.map((inner) => placeNode(inner, node)),
    ...place.fields.map((field, n) => fieldNode(field, `${place.id}.${n}`, node)),
  ];
  return node;
}

export function allNodes(node: TreeNode, isOpen: (node: TreeNode) => boolean = () => true): TreeNode[] {
  return [node, ...(isOpen(node) ? node.children.flatMap((child) => allNodes(child, isOpen)) : [])];
}

export function ancestorsOf({ parent }: TreeNode): TreeNode[] {
  return parent ? [...ancestorsOf(parent), parent] : [];
}

/** The smallest field under `node` that holds all these bytes. */
export function nodeAt(node: TreeNode, offset: number, length = 1): TreeNode {
  const inner = node.children.find(
    ({ field }) => field && field.offset <= offset && offset + length <= endOf(field),
  );
  return inner ? nodeAt(inner, offset, length) : node;
}
