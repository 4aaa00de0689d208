import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import { Button } from '../components/Button';
import { Empty, Page } from '../components/layout';
import { goTo } from './store';

/** A place in the side bar whose screen this version lacks. It says so, and what to do instead. */
export function notYet(name: string, icon: LucideIcon, instead: string): ComponentType {
  return function NotYet() {
    return (
      <Page title={name}>
        <Empty icon={icon} title="Not in this version">
          <p>{instead}</p>
          <Button onClick={() => goTo('desk')}>Go to the desk</Button>
        </Empty>
      </Page>
    );
  };
}
