import type { ReactNode } from 'react';
import { mayAct } from '../app/store';
import { AuditTab } from '../audit/AuditTab';
import { HotlistTab, ReportsTab } from '../cards/reports';
import { Page } from '../components/layout';
import { Tabs } from '../components/Tabs';
import { FeedTab } from '../systems/FeedTab';
import { ListsTab } from '../systems/ListsTab';
import { FindTab } from './FindTab';
import { HolderPage } from './HolderPage';
import { useCardholders, type Tab } from './store';

export function CardholdersScreen(): ReactNode {
  const { open, tab } = useCardholders();
  if (open) return <HolderPage key={open} id={open} />;
  return (
    <Page title="Cardholders">
      <Tabs<Tab>
        label="Cardholders"
        selected={tab}
        onSelect={(id) => useCardholders.setState({ tab: id })}
        tabs={[
          { id: 'find', name: 'Find', content: <FindTab /> },
          { id: 'hotlist', name: 'Hotlist', content: <HotlistTab /> },
          { id: 'figures', name: 'Reports', content: <ReportsTab /> },
          ...(mayAct('supervisor')
            ? [
                { id: 'lists' as const, name: 'Deaths and moves', content: <ListsTab /> },
                { id: 'systems' as const, name: 'Other systems', content: <FeedTab /> },
                { id: 'audit' as const, name: 'Audit log', content: <AuditTab /> },
              ]
            : []),
        ]}
      />
    </Page>
  );
}
