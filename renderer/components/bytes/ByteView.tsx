import './bytes.css';
import { useMemo, useState, type ReactNode } from 'react';
import type { Span } from '../../../shared/citizen/tlv';
import { clauseName, MASK } from '../../../shared/inspect/field';
import type { Place } from '../../../shared/inspect/tree';
import { counted } from '../../../shared/words';
import { Explained } from '../Explained';
import { Facts } from '../layout';
import { HexView } from './HexView';
import { allNodes, ancestorsOf, nodeAt, placeNode, type TreeNode } from './nodes';
import { Tree } from './Tree';

export type Focus = Partial<Span> & { place: string };

export interface Selection {
  place: string;
  /** The labels of the field and of those that hold it, outermost first. */
  fields: string[];
}

/** CCDA's Free Access File is what most people come to see. */
const USUAL_FOCUS: Focus = { place: 'F40111/01' };

function Details({ node: { place, field }, masked }: { node: TreeNode; masked: boolean }): ReactNode {
  if (!field) {
    return (
      <>
        {place.gap && <p className="byte-gap">{place.gap}</p>}
        <Facts rows={place.facts} />
      </>
    );
  }
  return (
    <>
      <p>
        <strong>
          <Explained>{field.label}</Explained>
        </strong>
        {field.value && `: ${masked && field.personal ? MASK : field.value}`}
      </p>
      <p>
        <Explained>{field.meaning}</Explained>
      </p>
      <p className="muted">
        {counted(field.length, 'byte')} at offset {field.offset} · {clauseName(field.clause)}
      </p>
    </>
  );
}

function initialNode(nodes: TreeNode[], { place, offset, length }: Focus): TreeNode {
  const node =
    nodes.find(({ id }) => id === place) ?? nodes.find(({ id }) => id === place.split('/')[0]) ?? nodes[0]!;
  return offset === undefined ? node : nodeAt(node, offset, length || 1);
}

/** A tree and its bytes, each leading to the other. `focus` says where to begin. */
export function ByteView({
  card,
  focus = USUAL_FOCUS,
  masked = false,
  onSelect,
}: {
  card: Place;
  focus?: Focus;
  masked?: boolean;
  onSelect?(selection: Selection): void;
}): ReactNode {
  const nodes = useMemo(() => allNodes(placeNode(card)), [card]);
  const [state, setState] = useState(() => {
    const node = initialNode(nodes, focus);
    const opened = [
      ...ancestorsOf(node),
      node,
      ...(node.field ? [] : node.children.filter(({ field }) => field && !field.value)),
    ];
    return { id: node.id, cursor: focus.offset ?? 0, open: new Set(opened.map(({ id }) => id)) };
  });
  const selected = nodes.find(({ id }) => id === state.id) ?? nodes[0]!;
  const { place } = selected;
  const placeOfSelected = nodes.find(({ id }) => id === place.id)!;

  const select = (node: TreeNode, cursor = node.field?.offset ?? 0): void => {
    onSelect?.({
      place: node.place.id,
      fields: [...ancestorsOf(node), node].flatMap(({ field }) => field?.label ?? []),
    });
    setState(({ open }) => ({
      id: node.id,
      cursor,
      open: new Set([...open, ...ancestorsOf(node).map(({ id }) => id)]),
    }));
  };
  const toggle = ({ id }: TreeNode): void =>
    setState((now) => ({
      ...now,
      open: new Set(now.open.has(id) ? [...now.open].filter((other) => other !== id) : [...now.open, id]),
    }));

  return (
    <div className="byte-view">
      <Tree
        root={nodes[0]!}
        selected={selected}
        open={state.open}
        masked={masked}
        onSelect={select}
        onToggle={toggle}
      />
      <div className="byte-pane">
        <h2>
          {[...ancestorsOf(placeOfSelected).slice(1), placeOfSelected]
            .map((node) => node.place.name)
            .join(' › ')}
        </h2>
        {place.bytes?.length ? (
          <HexView
            name={place.name}
            bytes={place.bytes}
            fields={place.fields}
            selection={selected.field}
            cursor={Math.min(state.cursor, place.bytes.length - 1)}
            masked={masked}
            onCursor={(offset) => select(nodeAt(placeOfSelected, offset), offset)}
          />
        ) : (
          place.bytes && <p className="byte-gap">It is empty.</p>
        )}
        <div className="byte-details" role="region" aria-label="Explanation" aria-live="polite" tabIndex={0}>
          <Details node={selected} masked={masked} />
        </div>
      </div>
    </div>
  );
}
