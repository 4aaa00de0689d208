import './layout.css';
import type { LucideIcon } from 'lucide-react';
import { useEffect, useId, useRef, type ReactNode } from 'react';
import { Explained } from './Explained';

interface PageProps {
  title: string;
  lead?: ReactNode;
  actions?: ReactNode;
  /** Takes the window's height, for panes that scroll by themselves. */
  fill?: boolean;
  narrow?: boolean;
  children?: ReactNode;
}

/** Focus goes to the heading whenever it changes, so that a screen reader says where one is. */
export function Page({ title, lead, actions, fill, narrow, children }: PageProps): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    const page = heading.current?.closest('.page');
    if (!page?.contains(document.activeElement)) heading.current?.focus();
  }, [title]);
  return (
    <div className={`page${fill ? ' page-fill' : ''}${narrow ? ' page-narrow' : ''}`}>
      <div className="page-head">
        <div>
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {lead && <p className="muted">{lead}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

export function Panel({
  title,
  actions,
  children,
}: {
  title?: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={title && id}>
      {title && (
        <div className="row spread">
          <h2 id={id}>{title}</h2>
          {actions}
        </div>
      )}
      {children}
    </section>
  );
}

export function Columns({ side, children }: { side: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="columns">
      <div className="stack">{children}</div>
      <div className="stack columns-side">{side}</div>
    </div>
  );
}

export function Empty({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="panel empty">
      <Icon aria-hidden />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Names and their values. A row without a value is left out. Unless it is `plain`, names lead to the glossary. */
export function Facts({
  rows,
  plain,
}: {
  rows: [name: string, value: ReactNode][];
  plain?: boolean;
}): ReactNode {
  return (
    <dl className="facts">
      {rows.map(
        ([name, value], at) =>
          value !== undefined && (
            <div key={at}>
              <dt>{plain ? name : <Explained>{name}</Explained>}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
