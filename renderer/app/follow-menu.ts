import { listen } from '../bridge';
import { readCard } from '../inspect/store';
import { openGlossary } from '../learn/TermDialog';
import { useSettingsTab } from '../settings/store';
import { announceSaved, ask, goTo, leaveFor } from './store';

export function followMenu(): void {
  listen('menu', (command) => {
    // Leaving the screen would take an open dialog, and what is typed in it, away.
    if (document.querySelector('dialog[open]')) return;
    if (command === 'read-card') void readCard();
    else if (command === 'glossary') openGlossary();
    else if (command === 'support-bundle') void announceSaved(ask('help.saveBundle'));
    else if (command === 'reader-check') {
      useSettingsTab.setState({ tab: 'support' });
      goTo('settings');
    } else leaveFor(command);
  });
}
