import './desk.css';
import type { ReactNode } from 'react';
import { useShell } from '../app/store';
import { Page } from '../components/layout';
import { Notice } from '../components/status';
import { AmendCheckStep } from './AmendCheckStep';
import { CheckStep } from './CheckStep';
import { DoneStep } from './DoneStep';
import { FormStep } from './FormStep';
import { InterruptedStep, WritingStep } from './outcomes';
import { PhotoStep } from './PhotoStep';
import { useDesk } from './state';

export function DeskScreen(): ReactNode {
  const step = useDesk((state) => state.step);
  const purpose = useDesk((state) => state.purpose);
  const hasScheme = useShell((state) => state.app.schemes.length > 0);
  const offline = useShell((state) => state.app.offline);
  if (!hasScheme)
    return (
      <Page title="Issue a card">
        <Notice
          tone="info"
          title={
            offline
              ? 'Cards cannot be issued until the register can be reached.'
              : 'An administrator must finish setting this desk up first.'
          }
        />
      </Page>
    );
  switch (step.name) {
    case 'form':
      return <FormStep {...step} />;
    case 'photo':
      return <PhotoStep {...step} />;
    case 'check':
      return <CheckStep {...step} />;
    case 'check-changes':
      return <AmendCheckStep purpose={purpose!} {...step} />;
    case 'writing':
      return <WritingStep {...step} />;
    case 'interrupted':
      return <InterruptedStep {...step} />;
    case 'done':
      return <DoneStep {...step} />;
  }
}
