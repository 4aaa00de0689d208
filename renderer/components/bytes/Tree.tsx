import { ChevronRight, Lock } from 'lucide-react';
import { useEffect, useId, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { MASK } from '../../../shared/inspect/field';
import { allNodes, ancestorsOf, type TreeNode } from './nodes';

interface Props {
  root: TreeNode;
  selected: TreeNode;
  open: ReadonlySet<string>;
  masked: boolean;
  onSelect(node: TreeNode): void;
  onToggle(node: TreeNode): void;
}

function Label({ node: { place, field }, masked }: { node: TreeNode; masked: boolean }): ReactNode {
  if (field) {
    return (
      <>
        <span className={field.role && `role role-${field.role}`}>{field.label}</span>{' '}
        <span className="tree-value">{masked && field.personal ? MASK : field.value}</span>
      </>
    );
  }
  return (
    <>
      <strong>{place.name}</strong> <span className="tree-value mono">{place.code}</span>
      {place.gap && !place.bytes && !place.places.length && <Lock aria-label="Not read" />}
    </>
  );
}

/** Selection follows the arrow keys, so that the bytes light up as one moves. */
export function Tree({ root, selected, open, masked, onSelect, onToggle }: Props): ReactNode {
  const id = useId();
  const current = useRef<HTMLDivElement>(null);
  useEffect(() => void current.current?.scrollIntoView({ block: 'nearest' }), [selected]);
  const isOpen = (node: TreeNode): boolean => open.has(node.id);
  const rows = allNodes(root, isOpen);

  const onKeyDown = (event: KeyboardEvent): void => {
    const at = rows.indexOf(selected);
    const go = (node: TreeNode | undefined) => (): unknown => node && onSelect(node);
    const toggle = (): void => onToggle(selected);
    const act = {
      ArrowDown: go(rows[at + 1]),
      ArrowUp: go(rows[at - 1]),
      Home: go(rows[0]),
      End: go(rows.at(-1)),
      ArrowRight: isOpen(selected) ? go(selected.children[0]) : toggle,
      ArrowLeft: isOpen(selected) && selected.children.length ? toggle : go(selected.parent),
      Enter: toggle,
      ' ': toggle,
    }[event.key];
    if (act) event.preventDefault();
    act?.();
  };

  return (
    <div
      className="tree"
      role="tree"
      aria-label="Card structure"
      tabIndex={0}
      aria-activedescendant={id}
      onKeyDown={onKeyDown}
    >
      {rows.map((node) => {
        const depth = ancestorsOf(node).length;
        const siblings = node.parent?.children ?? [node];
        return (
          <div
            key={node.id}
            {...(node === selected && { id, ref: current })}
            className="tree-row"
            role="treeitem"
            aria-level={depth + 1}
            aria-posinset={siblings.indexOf(node) + 1}
            aria-setsize={siblings.length}
            aria-selected={node === selected}
            aria-expanded={node.children.length ? isOpen(node) : undefined}
            style={{ paddingLeft: 14 * depth }}
            onClick={() => onSelect(node)}
            onDoubleClick={() => onToggle(node)}
          >
            <span className="tree-twisty" onClick={() => onToggle(node)}>
              {node.children.length > 0 && <ChevronRight aria-hidden />}
            </span>
            <Label node={node} masked={masked} />
          </div>
        );
      })}
    </div>
  );
}
