import type { ReactNode } from 'react';
import { SelectField } from '../components/fields';
import { Columns, Facts, Page, Panel } from '../components/layout';
import { ask, useShell } from '../shell/store';
import { ReaderSettings } from './ReaderSettings';

const THEMES = [
  ['system', 'As the computer is set'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;

export function SettingsScreen(): ReactNode {
  const app = useShell((state) => state.app);
  const side = (
    <Panel title="This desk">
      <SelectField
        label="Appearance"
        value={app.preferences.theme}
        options={THEMES}
        onChange={(theme) => ask('app.setTheme', theme)}
      />
      <Facts
        rows={[
          ['Version', app.version],
          ['Data folder', app.home],
        ]}
      />
    </Panel>
  );
  return (
    <Page title="Settings">
      <Columns side={side}>
        <ReaderSettings />
      </Columns>
    </Page>
  );
}
