import './desk.css';
import type { ReactNode } from 'react';
import { CheckStep } from './CheckStep';
import { FormStep } from './FormStep';
import { DoneStep, InterruptedStep, WritingStep } from './outcomes';
import { useDesk } from './store';

export function DeskScreen(): ReactNode {
  const step = useDesk((state) => state.step);
  switch (step.name) {
    case 'form':
      return <FormStep {...step} />;
    case 'check':
      return <CheckStep {...step} />;
    case 'writing':
      return <WritingStep {...step} />;
    case 'interrupted':
      return <InterruptedStep {...step} />;
    case 'done':
      return <DoneStep {...step} />;
  }
}
