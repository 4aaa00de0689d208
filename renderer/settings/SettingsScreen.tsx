import { useEffect, type ReactNode } from 'react';
import { allows } from '../../shared/ipc/access';
import { Operators } from '../accounts/Operators';
import { useShell } from '../app/store';
import { ClassicKeys } from '../classic/ClassicKeys';
import { Page } from '../components/layout';
import { Tabs } from '../components/Tabs';
import { DataSettings } from '../data/DataSettings';
import { Keys } from '../keys/Keys';
import { WhereKeysAre } from '../office/BranchPanel';
import { Desks } from '../office/Desks';
import { Support } from '../support/Support';
import { DeskSettings } from './DeskSettings';
import { useSettingsTab } from './store';

export function SettingsScreen(): ReactNode {
  const role = useShell((state) => state.app.operator?.role);
  const { tab } = useSettingsTab();
  useEffect(() => () => useSettingsTab.setState({ tab: 'desk' }), []);
  const tabs = [
    { id: 'desk', name: 'This desk', content: <DeskSettings /> },
    { id: 'support', name: 'Support', content: <Support /> },
    ...(allows(role, 'supervisor')
      ? [
          { id: 'operators', name: 'Operators', content: <Operators /> },
          { id: 'data', name: 'Data', content: <DataSettings /> },
        ]
      : []),
    ...(allows(role, 'administrator')
      ? [
          {
            id: 'keys',
            name: 'Keys',
            content: (
              <WhereKeysAre>
                <Keys />
              </WhereKeysAre>
            ),
          },
          {
            id: 'classic',
            name: 'Older cards',
            content: (
              <WhereKeysAre>
                <ClassicKeys />
              </WhereKeysAre>
            ),
          },
          { id: 'branches', name: 'Branches', content: <Desks /> },
        ]
      : []),
  ];
  return (
    <Page title="Settings">
      <Tabs
        label="Settings"
        tabs={tabs}
        selected={tabs.some(({ id }) => id === tab) ? tab : 'desk'}
        onSelect={(id) => useSettingsTab.setState({ tab: id })}
      />
    </Page>
  );
}
