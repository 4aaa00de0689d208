import './Tabs.css';
import type { ReactNode } from 'react';
import { Tab, TabList, TabPanel, Tabs as AriaTabs } from 'react-aria-components';

interface Props<T> {
  label: string;
  tabs: { id: NoInfer<T>; name: ReactNode; content: ReactNode }[];
  selected: T;
  onSelect(id: NoInfer<T>): void;
  /** Stands at the end of the row of tabs. */
  extra?: ReactNode;
}

export function Tabs<T extends string>({ label, tabs, selected, onSelect, extra }: Props<T>): ReactNode {
  return (
    <AriaTabs className="tabs" selectedKey={selected} onSelectionChange={(id) => onSelect(id as T)}>
      <div className="tab-row">
        <TabList className="tab-list" aria-label={label}>
          {tabs.map(({ id, name }) => (
            <Tab key={id} id={id} className="tab">
              {name}
            </Tab>
          ))}
        </TabList>
        {extra}
      </div>
      {tabs.map(({ id, content }) => (
        <TabPanel key={id} id={id} className="tab-panel">
          {content}
        </TabPanel>
      ))}
    </AriaTabs>
  );
}
